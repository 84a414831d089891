// <type_traits>, on clang's own predicates.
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

#define __MAPSMT_IS(name) \
  template <class T> struct is_##name : bool_constant<__is_##name(T)> {}; \
  template <class T> constexpr bool is_##name##_v = __is_##name(T);
__MAPSMT_EACH4(__MAPSMT_IS, integral, floating_point, arithmetic, signed);
__MAPSMT_EACH4(__MAPSMT_IS, unsigned, pointer, reference, const);
__MAPSMT_EACH4(__MAPSMT_IS, void, enum, class, array);
__MAPSMT_EACH4(__MAPSMT_IS, scalar, trivial, trivially_copyable, standard_layout);
#define __MAPSMT_RELATION(name) \
  template <class A, class B> struct is_##name : bool_constant<__is_##name(A, B)> {}; \
  template <class A, class B> constexpr bool is_##name##_v = __is_##name(A, B);
__MAPSMT_RELATION(same);
__MAPSMT_RELATION(base_of);
__MAPSMT_RELATION(convertible);
#define __MAPSMT_TRANSFORM(name, builtin) \
  template <class T> struct name { \
    typedef builtin(T) type; \
  }; \
  template <class T> using name##_t = typename name<T>::type;
#define __MAPSMT_LIKEWISE(name) __MAPSMT_TRANSFORM(name, __##name)
__MAPSMT_EACH4(__MAPSMT_LIKEWISE, remove_cv, remove_const, remove_volatile, remove_pointer);
__MAPSMT_EACH4(__MAPSMT_LIKEWISE, make_signed, make_unsigned, decay, underlying_type);
__MAPSMT_LIKEWISE(remove_cvref);
__MAPSMT_LIKEWISE(remove_extent);
__MAPSMT_LIKEWISE(add_pointer);
__MAPSMT_TRANSFORM(remove_reference, __remove_reference_t);

template <bool B, class T = void> struct enable_if : __mapsmt_when<B, T> {};
template <bool B, class T = void> using enable_if_t = typename enable_if<B, T>::type;
template <bool, class A, class B> struct conditional {
  typedef A type;
};
template <class A, class B> struct conditional<false, A, B> {
  typedef B type;
};
template <bool C, class A, class B> using conditional_t = typename conditional<C, A, B>::type;
template <class...> using void_t = void;
template <class T> T &&declval() noexcept;
template <class A, class B> struct common_type
    : decay<decltype(true ? declval<A>() : declval<B>())> {};
template <class A, class B> using common_type_t = typename common_type<A, B>::type;
template <class T> struct alignment_of : integral_constant<size_t, alignof(T)> {};

template <class T, T... N> struct integer_sequence {
  static constexpr size_t size() { return sizeof...(N); }
};
template <class T, T N> using make_integer_sequence = __make_integer_seq<integer_sequence, T, N>;
template <size_t... N> using index_sequence = integer_sequence<size_t, N...>;
template <size_t N> using make_index_sequence = make_integer_sequence<size_t, N>;
}  // namespace std
