"""A replay computes shuffles and votes, so a race that hangs on one is proven if it is real."""

import pytest

LANE = "(T % 32)"
VALUES = {
    "__shfl_sync(~0u, T, 3)": f"T - {LANE} + 3",
    "__shfl_sync(~0u, T, 11, 8)": "T / 8 * 8 + 3",
    "__shfl_up_sync(~0u, T, 2)": f"{LANE} < 2 ? T : T - 2",
    "__shfl_down_sync(~0u, T, 3, 16)": "T % 16 > 12 ? T : T + 3",
    "__shfl_xor_sync(~0u, T, 5)": "T ^ 5",
    "__shfl_xor_sync(~0u, T, 16, 16)": "T & ~16",
    "__shfl_down_sync(~0u, T * 0.5f, 0)": "T / 2.0f",
    "__ballot_sync(~0u, T % 4 == 1)": "0x22222222",
    "__ballot_sync(T & 16 ? 0xffff0000 : 0xffff, 7)": "T & 16 ? 0xffff0000 : 0xffff",
    "__any_sync(~0u, T == 40)": "T >= 32",
    "__all_sync(~0u, T != 40)": "T < 32",
    "__uni_sync(~0u, T < 40)": "T < 32",
    "__reduce_add_sync(~0u, T)": "T < 32 ? 496 : 1520",
    "__reduce_add_sync(~0u, 1u << 27)": "0",
    "__reduce_min_sync(~0u, 5 - (int)T)": "T < 32 ? -26 : -58",
    "__match_any_sync(~0u, T / 8)": f"255u << {LANE} / 8 * 8",
    "__match_all_sync(~0u, T / 40, &n)": "T < 32 ? ~0u : 0",
    "cooperative_groups::tiled_partition<32>(block).shfl_xor(T, 1)": "T ^ 1",
}
BLOCK = "auto block = cooperative_groups::this_thread_block();"


@pytest.mark.parametrize("exchange", VALUES)
def test_every_lane_gets_what_the_hardware_gives(exchange, cuda):
    right = f"__syncthreads_and({exchange} == ({VALUES[exchange]}))"
    assert cuda(f"{BLOCK} if ({right}) out[0] = T;").verdict == "racy"


@pytest.mark.parametrize(
    "body",
    [
        "out[__shfl_xor_sync(~0u, T, 1)] = 1;",
        "if (T >= 8) return; out[T < 4 ? T : __shfl_down_sync(~0u, T, 8) % 4] = 1;",
        "if (__shfl_xor_sync(1, T, 0) == 1 || T == 0) out[0] = T;",
        "if (__ballot(1) != ~0u) out[0] = T;",
        "if (__activemask() != ~0u) out[0] = T;",
        BLOCK + "auto warp = cooperative_groups::tiled_partition<32>(block);"
        " if (reduce(warp, 1, cooperative_groups::plus<int>()) != 32) out[0] = T;",
    ],
)
def test_no_race_is_proven_from_a_value_that_is_not_certain(body, cuda):
    assert cuda(body).verdict == "suspect"


@pytest.mark.parametrize(
    "body",
    [
        "if (__activemask() == ~0u) out[0] = T;",
        "if (T & 1 && __ballot(T % 32 < 4) == 10) out[0] = T;",
        "if (T & 1) n = __any(1); if (__all(T & 1) == 0 && __shfl(T, 1) == 1) out[0] = T;",
        "for (int i = 0; i < 2; i++) if (i == T % 2) n = __ballot(1); if (n == ~0u / 3) *out = T;",
        "n = T & 1 ? __shfl_sync(~0u, 5, 0) : __shfl_sync(~0u, 7, 0); if (T & n / 7) *out = T;",
    ],
)
def test_lanes_meet_as_they_can_on_the_hardware(body, cuda):
    assert cuda(body).verdict == "racy"


def test_lanes_that_have_left_or_do_not_exist_cast_no_vote(cuda):
    body = "if (T == 33) return; if (__ballot_sync(~0u, 1) == 13) out[0] = T;"
    assert cuda(body, block_dim=(36,)).verdict == "racy"


def test_a_shuffle_orders_no_memory(cuda):
    body = "out[T] = 1; int next = __shfl_xor_sync(~0u, T, 1); n = out[next];"
    assert cuda(body).verdict == "racy"


@pytest.mark.parametrize(("voters", "verdict"), [("T < u", "race-free"), ("T == 0", "racy")])
def test_a_ballot_as_a_mask_holds_the_lanes_that_voted(voters, verdict, cuda):
    body = (
        f"__shared__ int s[64]; unsigned mask = __ballot_sync(~0u, {voters}); if (T < u) s[T] = 1;"
        f" if ({voters}) {{ __syncwarp(mask); out[T] = s[T ^ 1]; }}"
    )
    assert cuda(body).verdict == verdict
