"""Seeded property tests: any bytes give a profile or an error, and layouts agree."""

import json

import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import majrs
from majrs import Profile, ProfileError, TooLargeError
from majrs.readers import LAYOUTS
from naive import general
from test_readers import CLEAN, ROWS, TABLES, TEXTS, saved, workbook


def gives_a_profile_or_an_error(content, **flags):
    try:
        profile = majrs.parse(content, **flags)
    except (ProfileError, TooLargeError) as error:
        assert str(error).startswith("the text")
    else:
        assert any(profile.rankings)


SEEDS = [
    text.encode()
    for text in [
        *TABLES.values(),
        *TEXTS.values(),
        CLEAN.to_preflib(),
        "2 1\n1: 1\n2: (1)\n1: 0: 2: 1",
        "1\n1,a\n1,1,1\n1,1",
    ]
]
PIECES = [
    *'{}[]()",;:=>#\t\n 01a-',
    "²",
    "٣",
    "\0",
    "9" * 5000,
    "rank",
    "Places",
    "1st",
    "Total",
    "sep=",
    "Name",
]


@pytest.mark.filterwarnings("ignore::majrs.ProfileWarning")
class TestAnyBytes:
    @given(st.binary(max_size=200))
    def test_noise(self, content):
        gives_a_profile_or_an_error(content)

    @settings(max_examples=400)
    @given(st.lists(st.sampled_from(PIECES), max_size=25), st.sampled_from([None, None, *LAYOUTS]))
    def test_jumbles(self, pieces, layout):
        gives_a_profile_or_an_error("".join(pieces).encode(), layout=layout)

    @settings(max_examples=600)
    @given(
        st.sampled_from([*SEEDS, saved(workbook(ROWS))]),
        st.lists(
            st.tuples(st.integers(0, 5000), st.integers(0, 6), st.sampled_from(PIECES)), max_size=4
        ),
    )
    def test_damaged_files(self, content, edits):
        for at, cut, piece in edits:
            at %= len(content)
            content = content[:at] + piece.encode() + content[at + cut :]
        gives_a_profile_or_an_error(content)


@pytest.mark.filterwarnings("ignore::majrs.ProfileWarning")
@pytest.mark.parametrize("seed", range(40))
def test_random_profiles_in_each_layout_that_has_ties(seed):
    source = general(seed, agents=(3, 6), houses=(3, 5))
    lists = {
        f"s{agent}": ranking for agent, ranking in zip(source.agents, source.rankings) if ranking
    }
    profile = Profile(lists | {"last": source.houses})
    tiers = {
        a: [sorted(t) if isinstance(t, frozenset) else [t] for t in own]
        for a, own in zip(profile.agents, profile.rankings)
    }
    grid = pd.DataFrame(profile.ranks, profile.agents, profile.houses).replace(0, "")
    texts = [
        json.dumps(tiers),
        "\n".join(f"{agent}: {' > '.join(map(' = '.join, own))}" for agent, own in tiers.items()),
        pd.DataFrame(profile.rows()).to_csv(index=False),
        grid.to_csv(index_label="agent"),
        grid.T.to_csv(index_label="house"),
    ]
    assert [majrs.parse(text) for text in texts] == [profile] * 5
