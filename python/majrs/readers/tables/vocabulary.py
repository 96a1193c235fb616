"""What the headers of people's tables mean."""

import re
from collections.abc import Sequence

from ..names import words

_AGENT = (
    "student|agent|applicant|participant|user|username|login|person|respondent|employee|member|"
    "pupil|voter|reviewer|resident|staff|candidate|who"
)
_HOUSE = "house|project|office|room|desk|topic|seat|item|alternative|hospital|service|placement"
_SUFFIX = "s?(?: (?:id|name|number|no|nr|code|title))?"

AGENT = re.compile(
    f"(?:{_AGENT}){_SUFFIX}|(?:.* your |your |full )?(?:full )?names?|matriculation(?: number)?"
)
FIRST_NAME = re.compile("(?:recipient )?(?:first name|given name|forename)")
LAST_NAME = re.compile("(?:recipient )?(?:last name|family name|surname)")
EMAIL = re.compile(r"(?:.* )?e ?mail(?: address)?")
SERIAL = re.compile("(?:response )?id|no|nr|number|index|unnamed 0")
HOUSE = re.compile(f"(?:assigned |allocated )?(?:{_HOUSE}){_SUFFIX}|code|title")
MAYBE_HOUSE = re.compile(f"(?:course|option|choice|module|position|assignment|allocation){_SUFFIX}")
RANK = re.compile(
    "(?:rank|ranking|choice|preference|pref|priority|order|position)(?: (?:no|number|order|rank))?"
)
CAPACITY = re.compile(
    r"(?:.* )?(?:capacity|capacities|cap|nmax|places|seats|slots|spots|quota|limit|max|maximum)"
    r"(?: (?:students|agents|places|seats|size|load|available))?"
)
GROUP = re.compile(f"(?:supervisor|group|lecturer|advisor|adviser){_SUFFIX}")
TIMESTAMPS = (
    re.compile("completion time|end (?:date|time)|recorded date|submitted(?: at| on)?"),
    re.compile("time ?stamp|(?:submission )?(?:date|time|date time)|zeitstempel|horodateur"),
)
BOOKKEEPING = re.compile(
    r"(?:.* )?(?:score|marks?|grade|gpa|points|average|total|comments?|notes?|remarks?|phone|age|"
    r"year|cohort|gender|time|date|timestamp)|rank|ranking|class|group|course|programme|status|"
    r"progress|finished|duration.*|ip address"
)
TOTAL = re.compile("(?:grand )?totals?|sum|average|mean")


def means(pattern: re.Pattern[str], header: str) -> bool:
    return bool(pattern.fullmatch(words(header)))


def is_agent_detail(header: str) -> bool:
    """Whether a column says something about the agent, and so is no house."""
    kinds = (AGENT, FIRST_NAME, LAST_NAME, EMAIL, SERIAL, BOOKKEEPING, *TIMESTAMPS)
    return any(means(kind, header) for kind in kinds) and not re.search(r"\d$", header)


def is_heading(cells: Sequence[str]) -> bool:
    """Whether a row reads like the names of columns."""
    kinds = (AGENT, EMAIL, SERIAL, HOUSE, CAPACITY, RANK, *TIMESTAMPS)
    return any(means(kind, cell) for cell in cells[:50] for kind in kinds)
