// <filesystem>, for host code.
#pragma once
#include "../clocks.h"
#include "../containers.h"
extern "C++" {
namespace std::filesystem {
struct path {
  typedef char value_type;
  static constexpr char preferred_separator = '/';
  std::string __text;
  path(), path(const char *), path(const std::string &), path(string_view);
  operator std::string() const;
  __MAPSMT_ALIKE((std::string), (() const), string, generic_string, u8string, native);
  __MAPSMT_ALIKE((path), (() const), filename, stem, extension, parent_path, root_path,
                 relative_path, lexically_normal);
  __MAPSMT_ALIKE((bool), (() const), empty, is_absolute, is_relative, has_filename, has_extension,
                 has_parent_path);
  __MAPSMT_ALIKE((path &), ((const path & = {})), append, concat, replace_extension,
                 replace_filename, remove_filename, make_preferred);
  path &operator/=(const path &), &operator+=(const path &);
  const char *c_str() const;
  __iterator<const path> begin() const, end() const;
  void clear();
};
path operator/(const path &, const path &);
__MAPSMT_COMPARISONS((bool), ((const path &, const path &)));
template <class P, enable_if_t<__is_same(P, path), int> = 0>
ostream &operator<<(ostream &, const P &);
typedef chrono::system_clock::time_point file_time_type;
struct filesystem_error : system_error {};
enum class copy_options {
  none,
  skip_existing,
  overwrite_existing,
  update_existing = 4,
  recursive = 8
};
copy_options operator|(copy_options, copy_options);
enum class directory_options { none, follow_directory_symlink, skip_permission_denied };

struct directory_entry {
  const filesystem::path &path() const;
  operator const filesystem::path &() const;
  __MAPSMT_ALIKE((template <class... A> bool), ((A & ...) const), exists, is_directory,
                 is_regular_file, is_symlink);
  uintmax_t file_size() const;
};
#define __MAPSMT_WALK(_, name) \
  struct name : __iterator<const directory_entry> { \
    name(); \
    template <class... A> explicit name(const path &, A &&...); \
    name begin() const, end() const; \
  }
__MAPSMT_FOR(__MAPSMT_WALK, , directory_iterator, recursive_directory_iterator);

#define __MAPSMT_ON_PATH(result, ...) \
  __MAPSMT_ALIKE((template <class... A> result), ((const path &, A &&...)), __VA_ARGS__)
__MAPSMT_ON_PATH(bool, exists, is_directory, is_regular_file, is_symlink, is_empty, equivalent);
__MAPSMT_ON_PATH(bool, create_directory, create_directories, remove, copy_file);
__MAPSMT_ON_PATH(path, absolute, canonical, weakly_canonical, relative, read_symlink);
__MAPSMT_ON_PATH(uintmax_t, file_size, remove_all);
__MAPSMT_ON_PATH(void, copy, rename, resize_file, create_symlink);
__MAPSMT_ON_PATH(file_time_type, last_write_time);
__MAPSMT_ANY(path, current_path, temp_directory_path, u8path);
}  // namespace std::filesystem
}
