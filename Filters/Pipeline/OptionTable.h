#pragma once

#include "Pipeline/Print.h"

#include <vtkObject.h>

#include <algorithm>
#include <string>

/// Turns a settings class's table of options into its setters, getters and PrintSelf(). A row gives
/// the property's name, its type there, and its member of the engine's struct.
namespace ridgelcs
{

template <typename Member, typename Value>
void setOption(vtkObject& settings, Member& member, const Value& value)
{
  if (member != static_cast<Member>(value))
  {
    member = static_cast<Member>(value);
    settings.Modified();
  }
}

inline void setOption(vtkObject& settings, std::string& member, const char* value)
{
  setOption(settings, member, std::string(value ? value : ""));
}

template <typename Item, std::size_t Size>
void setOption(vtkObject& settings, std::array<Item, Size>& member, const Item* values)
{
  std::array<Item, Size> given{};
  std::copy_n(values, Size, given.begin());
  setOption(settings, member, given);
}

template <typename Type, typename Member>
Type getOption(const Member& member)
{
  if constexpr (std::is_same_v<Member, std::string>)
  {
    return member.c_str();
  }
  else
  {
    return static_cast<Type>(member);
  }
}

} // namespace ridgelcs

// NOLINTBEGIN(bugprone-macro-parentheses): neither a type nor a member can stand in parentheses.
#define RIDGELCS_DEFINE_SCALAR(name, type, member)                                                 \
  void RIDGELCS_CLASS::Set##name(type value)                                                       \
  {                                                                                                \
    ridgelcs::setOption(*this, this->Options->member, value);                                      \
  }                                                                                                \
  type RIDGELCS_CLASS::Get##name()                                                                 \
  {                                                                                                \
    return ridgelcs::getOption<type>(this->Options->member);                                       \
  }

#define RIDGELCS_DEFINE_VECTOR(name, type, member)                                                 \
  void RIDGELCS_CLASS::Set##name(const type* values)                                               \
  {                                                                                                \
    ridgelcs::setOption(*this, this->Options->member, values);                                     \
  }                                                                                                \
  type* RIDGELCS_CLASS::Get##name()                                                                \
  {                                                                                                \
    return this->Options->member.data();                                                           \
  }                                                                                                \
  void RIDGELCS_CLASS::Get##name(type* values)                                                     \
  {                                                                                                \
    std::copy(this->Options->member.begin(), this->Options->member.end(), values);                 \
  }

#define RIDGELCS_PRINT(name, type, member)                                                         \
  ridgelcs::print(os, indent, #name, this->Options->member);
// NOLINTEND(bugprone-macro-parentheses)
