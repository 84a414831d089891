// The operations on tensors that are both methods and functions, by what they give. The includer
// defines the three macros. Those of the first kind also work in place, with `_` after the name.
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, add, sub, mul, div);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, pow, neg, abs, sqrt);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, rsqrt, exp, log, log2);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, sin, cos, tanh, sigmoid);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, relu, floor, ceil, round);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, clamp, clamp_min, clamp_max, reciprocal);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, square, sign, remainder, floor_divide);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, eq, ne, lt, le);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, gt, ge, logical_not, logical_and);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, logical_or, bitwise_and, addmm, addbmm);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, baddbmm, addcmul, addcdiv, addmv);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, cumsum, tril, triu, t);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, transpose, squeeze, unsqueeze, as_strided);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, detach, fill, masked_fill, index_fill);
__MAPSMT_EACH4(__MAPSMT_IN_PLACE, index_add, index_copy, index_put, scatter);
__MAPSMT_IN_PLACE(scatter_add);
__MAPSMT_IN_PLACE(lerp);
__MAPSMT_IN_PLACE(nan_to_num);

__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, clone, reshape, flatten, permute);
__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, narrow, slice, select, diagonal);
__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, flip, roll, movedim, repeat_interleave);
__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, sum, mean, prod, var);
__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, norm, amax, amin, argmax);
__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, argmin, argsort, all, any);
__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, nonzero, count_nonzero, bincount, isnan);
__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, isinf, isfinite, mm, bmm);
__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, matmul, dot, outer, cross);
__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, inverse, gather, index_select, masked_select);
__MAPSMT_EACH4(__MAPSMT_ONE_TENSOR, index, softmax, log_softmax, maximum);
__MAPSMT_ONE_TENSOR(minimum);
__MAPSMT_ONE_TENSOR(where);

__MAPSMT_EACH4(__MAPSMT_TWO_TENSORS, sort, topk, kthvalue, cummax);
