from .model.profile import Profile
from .rules import RULES
