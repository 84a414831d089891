// The rest of <algorithm> and <numeric>, for host code.
#pragma once
#include "../standard.h"
extern "C++" {
namespace std {
// All of them copy their iterators and their callables.
#define __MAPSMT_OVER_RANGE(result, ...) \
  __MAPSMT_ALIKE((template <class I, class... A> result), ((I, I, A...)), __VA_ARGS__)
__MAPSMT_OVER_RANGE(void, sort, stable_sort, partial_sort, nth_element, inplace_merge, reverse,
                    replace, replace_if);
__MAPSMT_OVER_RANGE(void, make_heap, push_heap, pop_heap, sort_heap, random_shuffle,
                    uninitialized_fill, destroy);
__MAPSMT_OVER_RANGE(I, remove, remove_if, unique, rotate, partition, stable_partition,
                    partition_point);
__MAPSMT_OVER_RANGE(I, adjacent_find, search, search_n, find_end, find_first_of, is_sorted_until);
__MAPSMT_OVER_RANGE(bool, equal, includes, binary_search, lexicographical_compare, next_permutation,
                    prev_permutation);
__MAPSMT_OVER_RANGE(bool, is_sorted, is_heap, is_partitioned, is_permutation);
__MAPSMT_OVER_RANGE(ptrdiff_t, count, count_if);
template <class I> using __two = pair<I, I>;
__MAPSMT_OVER_RANGE(__two<I>, equal_range, minmax_element);
// These give a value of the type of their third argument, and the next of their fifth.
__MAPSMT_ALIKE((template <class I, class O, class... A> O), ((I, I, O, A...)), copy_if,
               copy_backward, move, move_backward, reverse_copy, unique_copy, remove_copy,
               remove_copy_if);
__MAPSMT_ALIKE((template <class I, class O, class... A> O), ((I, I, O, A...)), replace_copy,
               swap_ranges, uninitialized_copy, partial_sum, adjacent_difference, inclusive_scan,
               exclusive_scan, reduce);
__MAPSMT_ALIKE((template <class I, class J, class O, class... A> O), ((I, I, J, J, O, A...)), merge,
               set_union, set_intersection, set_difference, set_symmetric_difference);
template <class I> iter_value_t<I> reduce(I, I);
template <class I, class T, class F, class G> T transform_reduce(I, I, T, F, G);
template <class I, class J, class T> T transform_reduce(I, I, J, T);
template <class I, class J, class T, class F, class G> T transform_reduce(I, I, J, T, F, G);
template <class I, class J, class... A> pair<I, J> mismatch(I, I, J, A...);
template <class I, class N, class F> I generate_n(I, N, F);
template <class I, class G> void shuffle(I, I, G &&);
template <class I, class O, class N, class G> O sample(I, I, O, N, G &&);
template <class T> pair<T, T> minmax(initializer_list<T>);
template <class T> T midpoint(T, T);
template <class I, class N, class F> I for_each_n(I at, N count, F f) {
  std::for_each(at, at + count, f);
  return at + count;
}
}  // namespace std
}
