/**
 * @file vtkLCSOptionMacros.h
 * @brief Declares what vtkSetMacro, vtkGetMacro and their vector forms would define.
 *
 * The values themselves are in the engine's structs, which the public headers do not show.
 */

#ifndef vtkLCSOptionMacros_h
#define vtkLCSOptionMacros_h

#include <vtkWrappingHints.h>

// NOLINTBEGIN(bugprone-macro-parentheses): a type cannot stand in parentheses.
#define vtkLCSOptionMacro(name, type)                                                              \
  virtual void Set##name(type value);                                                              \
  virtual type Get##name()

#define vtkLCSOptionVectorMacro(name, type, count)                                                 \
  virtual void Set##name(const type values[count]);                                                \
  virtual type* Get##name() VTK_SIZEHINT(count);                                                   \
  virtual void Get##name(type values[count])

#define vtkLCSOption3Macro(name, type)                                                             \
  virtual void Set##name(type a, type b, type c)                                                   \
  {                                                                                                \
    const type values[] = { a, b, c };                                                             \
    this->Set##name(values);                                                                       \
  }                                                                                                \
  virtual void Get##name(type& a, type& b, type& c)                                                \
  {                                                                                                \
    const type* values = this->Get##name();                                                        \
    a = values[0];                                                                                 \
    b = values[1];                                                                                 \
    c = values[2];                                                                                 \
  }                                                                                                \
  vtkLCSOptionVectorMacro(name, type, 3)

#define vtkLCSOption6Macro(name, type)                                                             \
  virtual void Set##name(type a, type b, type c, type d, type e, type f)                           \
  {                                                                                                \
    const type values[] = { a, b, c, d, e, f };                                                    \
    this->Set##name(values);                                                                       \
  }                                                                                                \
  virtual void Get##name(type& a, type& b, type& c, type& d, type& e, type& f)                     \
  {                                                                                                \
    const type* values = this->Get##name();                                                        \
    a = values[0];                                                                                 \
    b = values[1];                                                                                 \
    c = values[2];                                                                                 \
    d = values[3];                                                                                 \
    e = values[4];                                                                                 \
    f = values[5];                                                                                 \
  }                                                                                                \
  vtkLCSOptionVectorMacro(name, type, 6)
// NOLINTEND(bugprone-macro-parentheses)

#endif
