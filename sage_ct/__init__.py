from .api import *
from .errors import *
from .sums import definite_sum
