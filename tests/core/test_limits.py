import pytest

from mapsmt.core.errors import LimitError
from mapsmt.core.limits import Deadline
from mapsmt.core.work import Cost, spend


def test_a_share_beside_a_limit_is_had_in_full_once_that_is_spent():
    deadline = Deadline(1)
    spend(Cost.QUERY, 60)
    with pytest.raises(LimitError):
        deadline.part(0.5).check()
    assert deadline.beside(0.5).remaining() == 0.5
