// <type_traits>, on clang's own predicates.
#pragma once
#include "std/declaring.h"
__MAPSMT_BEGIN
namespace std {
template <class T, T V> struct integral_constant {
  typedef T value_type;
  typedef integral_constant type;
  static constexpr T value = V;
  constexpr operator T() const { return V; }
  constexpr T operator()() const { return V; }
};
template <bool V> using bool_constant = integral_constant<bool, V>;
typedef bool_constant<true> true_type;
typedef bool_constant<false> false_type;
template <class...> using void_t = void;
template <class T> __add_rvalue_reference(T) declval() noexcept;
constexpr bool is_constant_evaluated() noexcept { return __builtin_is_constant_evaluated(); }

// Each `_v` goes through its class, which a library may specialise for its own numbers.
#define __MAPSMT_PROPERTY(name, ...) \
  template <class T> struct name : bool_constant<__VA_ARGS__> {}; \
  template <class T> inline constexpr bool name##_v = name<T>::value
#define __MAPSMT_IS(_, name) __MAPSMT_PROPERTY(is_##name, __is_##name(T))
__MAPSMT_FOR(__MAPSMT_IS, , integral, floating_point, arithmetic, signed, unsigned, pointer,
             reference, const);
__MAPSMT_FOR(__MAPSMT_IS, , void, enum, class, union, array, function, scalar, volatile);
__MAPSMT_FOR(__MAPSMT_IS, , trivial, trivially_copyable, standard_layout, pod, empty, final,
             abstract, aggregate);
__MAPSMT_FOR(__MAPSMT_IS, , lvalue_reference, rvalue_reference, fundamental, object, compound,
             polymorphic, bounded_array, unbounded_array);
__MAPSMT_FOR(__MAPSMT_IS, , member_pointer, member_function_pointer, member_object_pointer,
             destructible, trivially_destructible, nothrow_destructible, scoped_enum);
__MAPSMT_PROPERTY(is_null_pointer, __is_same(__remove_cv(T), decltype(nullptr)));
__MAPSMT_PROPERTY(has_virtual_destructor, __has_virtual_destructor(T));
__MAPSMT_PROPERTY(has_unique_object_representations, __has_unique_object_representations(T));
#define __MAPSMT_RELATION(_, name) \
  template <class A, class B> struct is_##name : bool_constant<__is_##name(A, B)> {}; \
  template <class A, class B> inline constexpr bool is_##name##_v = __is_##name(A, B)
__MAPSMT_FOR(__MAPSMT_RELATION, , same, base_of, convertible, nothrow_convertible, assignable,
             trivially_assignable, nothrow_assignable);
#define __MAPSMT_MAKING(is) \
  template <class T, class... A> struct is##constructible \
      : bool_constant<__##is##constructible(T, A...)> {}; \
  template <class T, class... A> inline constexpr bool is##constructible_v = \
      __##is##constructible(T, A...); \
  __MAPSMT_PROPERTY(is##default_constructible, __##is##constructible(T)); \
  __MAPSMT_PROPERTY(is##copy_constructible, \
                    __##is##constructible(T, __add_lvalue_reference(const T))); \
  __MAPSMT_PROPERTY(is##move_constructible, __##is##constructible(T, __add_rvalue_reference(T))); \
  __MAPSMT_PROPERTY(is##copy_assignable, __##is##assignable(__add_lvalue_reference(T), \
                                                            __add_lvalue_reference(const T))); \
  __MAPSMT_PROPERTY(is##move_assignable, \
                    __##is##assignable(__add_lvalue_reference(T), __add_rvalue_reference(T)))
__MAPSMT_MAKING(is_);
__MAPSMT_MAKING(is_trivially_);
__MAPSMT_MAKING(is_nothrow_);

#define __MAPSMT_TRANSFORM(name, ...) \
  template <class T> struct name { \
    typedef __VA_ARGS__ type; \
  }; \
  template <class T> using name##_t = typename name<T>::type
#define __MAPSMT_LIKEWISE(_, name) __MAPSMT_TRANSFORM(name, __##name(T))
__MAPSMT_FOR(__MAPSMT_LIKEWISE, , remove_cv, remove_const, remove_volatile, remove_pointer,
             remove_cvref, remove_extent, remove_all_extents);
__MAPSMT_FOR(__MAPSMT_LIKEWISE, , make_signed, make_unsigned, decay, add_pointer,
             add_lvalue_reference, add_rvalue_reference);
__MAPSMT_TRANSFORM(remove_reference, __remove_reference_t(T));
__MAPSMT_TRANSFORM(add_const, const T);
__MAPSMT_TRANSFORM(add_volatile, volatile T);
__MAPSMT_TRANSFORM(add_cv, const volatile T);
__MAPSMT_TRANSFORM(type_identity, T);
template <class T, bool = __is_enum(T)> struct underlying_type {};
template <class T> struct underlying_type<T, true> : type_identity<__underlying_type(T)> {};
template <class T> using underlying_type_t = typename underlying_type<T>::type;

template <bool B, class T = void> struct enable_if : __mapsmt_when<B, T> {};
template <bool B, class T = void> using enable_if_t = typename enable_if<B, T>::type;
template <bool, class A, class B> struct conditional : type_identity<A> {};
template <class A, class B> struct conditional<false, A, B> : type_identity<B> {};
template <bool C, class A, class B> using conditional_t = typename conditional<C, A, B>::type;

template <class...> struct conjunction : true_type {};
template <class A, class... R> struct conjunction<A, R...>
    : conditional_t<bool(A::value) && sizeof...(R), conjunction<R...>, A> {};
template <class...> struct disjunction : false_type {};
template <class A, class... R> struct disjunction<A, R...>
    : conditional_t<!bool(A::value) && sizeof...(R), disjunction<R...>, A> {};
template <class... A> inline constexpr bool conjunction_v = conjunction<A...>::value;
template <class... A> inline constexpr bool disjunction_v = disjunction<A...>::value;
__MAPSMT_PROPERTY(negation, !bool(T::value));

template <class...> struct common_type {};
template <class... T> using common_type_t = typename common_type<T...>::type;
template <class A, class B, class = void> struct __common {};
template <class A, class B>
struct __common<A, B, void_t<decltype(true ? declval<A>() : declval<B>())>>
    : decay<decltype(true ? declval<A>() : declval<B>())> {};
template <class A> struct common_type<A> : decay<A> {};
template <class A, class B> struct common_type<A, B> : __common<decay_t<A>, decay_t<B>> {};
template <class A, class B, class C, class... R> struct common_type<A, B, C, R...>
    : common_type<common_type_t<A, B>, C, R...> {};

template <class T> struct alignment_of : integral_constant<size_t, alignof(T)> {};
template <class T> inline constexpr size_t alignment_of_v = alignof(T);
template <class T> struct rank : integral_constant<size_t, __array_rank(T)> {};
template <class T> inline constexpr size_t rank_v = __array_rank(T);
template <class T, unsigned N = 0> struct extent : integral_constant<size_t, __array_extent(T, N)> {
};
template <class T, unsigned N = 0> inline constexpr size_t extent_v = __array_extent(T, N);
template <size_t N, size_t A = 16> struct aligned_storage {
  struct type {
    alignas(A) unsigned char __bytes[N];
  };
};
template <size_t N, size_t A = 16> using aligned_storage_t = typename aligned_storage<N, A>::type;

template <class F, class... A> using __result =
    decltype(__builtin_invoke(declval<F>(), declval<A>()...));
template <class Void, class F, class... A> struct __invocation : false_type {};
template <class F, class... A> struct __invocation<void_t<__result<F, A...>>, F, A...> : true_type {
  typedef __result<F, A...> result;
};
template <class I, bool = I::value> struct __result_of {};
template <class I> struct __result_of<I, true> : type_identity<typename I::result> {};
template <class F, class... A> struct invoke_result : __result_of<__invocation<void, F, A...>> {};
template <class F, class... A> using invoke_result_t = typename invoke_result<F, A...>::type;
template <class> struct result_of;
template <class F, class... A> struct result_of<F(A...)> : invoke_result<F, A...> {};
template <class T> using result_of_t = typename result_of<T>::type;
template <class F, class... A> inline constexpr bool is_invocable_v =
    __invocation<void, F, A...>::value;
template <class F, class... A> struct is_invocable : bool_constant<is_invocable_v<F, A...>> {};
template <class R, class I, bool = I::value> inline constexpr bool __gives = false;
template <class R, class I> inline constexpr bool __gives<R, I, true> =
    __is_void(R) || __is_convertible(typename I::result, R);
template <class R, class F, class... A> inline constexpr bool is_invocable_r_v =
    __gives<R, __invocation<void, F, A...>>;
template <class R, class F, class... A> struct is_invocable_r
    : bool_constant<is_invocable_r_v<R, F, A...>> {};

#if __cplusplus >= 202002L
template <class A, class B>
concept same_as = __is_same(A, B);
template <class A, class B>
concept derived_from = __is_base_of(B, A) && __is_convertible(A *, const B *);
template <class A, class B>
concept convertible_to = __is_convertible(A, B);
template <class T, class... A>
concept constructible_from = __is_constructible(T, A...);
template <class T>
concept integral = is_integral_v<T>;
template <class T>
concept signed_integral = integral<T> && is_signed_v<T>;
template <class T>
concept unsigned_integral = integral<T> && !is_signed_v<T>;
template <class T>
concept floating_point = is_floating_point_v<T>;
template <class T>
concept default_initializable = __is_constructible(T);
template <class T>
concept move_constructible = is_move_constructible_v<T>;
template <class T>
concept copy_constructible = move_constructible<T> && is_copy_constructible_v<T>;
template <class T>
concept movable = move_constructible<T> && is_move_assignable_v<T>;
template <class T>
concept copyable = movable<T> && copy_constructible<T> && is_copy_assignable_v<T>;
template <class T>
concept equality_comparable = requires(const T &a) { a == a; };
template <class T>
concept totally_ordered = equality_comparable<T> && requires(const T &a) { a < a; };
template <class F, class... A>
concept invocable = is_invocable_v<F, A...>;
template <class F, class... A>
concept predicate = invocable<F, A...> && is_invocable_r_v<bool, F, A...>;
#endif
}  // namespace std
__MAPSMT_END
