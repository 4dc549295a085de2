#include "input/schema.h"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "support/text.h"

namespace whorl {

Parameter& Parameter::required() {
  needed = true;
  return *this;
}

Parameter& Parameter::defaults_to(std::string value) {
  fallback = std::move(value);
  return *this;
}

Parameter& Parameter::above(double limit) {
  minimum_excluded = true;
  return at_least(limit);
}

Parameter& Parameter::at_least(double limit) {
  minimum = limit;
  return *this;
}

Parameter& Parameter::below(double limit) {
  maximum_excluded = true;
  return at_most(limit);
}

Parameter& Parameter::at_most(double limit) {
  maximum = limit;
  return *this;
}

Parameter& Parameter::one_of(std::vector<std::string> allowed) {
  words = std::move(allowed);
  return *this;
}

std::string Parameter::range_text() const {
  std::vector<std::string> limits;
  if (std::isfinite(minimum))
    limits.push_back(fmt::format("{} {:g}", minimum_excluded ? "more than" : "at least", minimum));
  if (std::isfinite(maximum))
    limits.push_back(fmt::format("{} {:g}", maximum_excluded ? "less than" : "at most", maximum));
  return limits.empty() ? "" : trim(join(limits, " and ") + " " + unit);
}

bool Parameter::allows(double number) const {
  return (minimum_excluded ? number > minimum : number >= minimum) &&
         (maximum_excluded ? number < maximum : number <= maximum);
}

Parameter& Schema::add(Parameter::Kind kind, std::string key, std::string unit, std::string text) {
  Parameter& parameter = parameters.emplace_back();
  parameter.name = std::move(key);
  parameter.kind = kind;
  parameter.unit = std::move(unit);
  parameter.help = std::move(text);
  return parameter;
}

Parameter& Schema::number(std::string key, std::string unit, std::string text) {
  return add(Parameter::Kind::number, std::move(key), std::move(unit), std::move(text));
}

Parameter& Schema::numbers(std::string key, std::string unit, std::string text) {
  return add(Parameter::Kind::numbers, std::move(key), std::move(unit), std::move(text));
}

Parameter& Schema::integer(std::string key, std::string text) {
  return add(Parameter::Kind::integer, std::move(key), "", std::move(text));
}

Parameter& Schema::text(std::string key, std::string text) {
  return add(Parameter::Kind::text, std::move(key), "", std::move(text));
}

Parameter& Schema::choice(std::string key, std::vector<std::string> allowed, std::string text) {
  return add(Parameter::Kind::choice, std::move(key), "", std::move(text)).one_of(std::move(allowed));
}

Parameter& Schema::flag(std::string key, bool fallback, std::string text) {
  return add(Parameter::Kind::flag, std::move(key), "", std::move(text)).defaults_to(fallback ? "true" : "false");
}

Parameter& Schema::other(std::string key, std::string text) {
  return add(Parameter::Kind::other, std::move(key), "", std::move(text));
}

const Parameter* Schema::find(const std::string& key) const {
  const auto found = std::ranges::find(parameters, key, &Parameter::name);
  return found == parameters.end() ? nullptr : &*found;
}

std::vector<std::string> Schema::keys() const {
  std::vector<std::string> names;
  names.reserve(parameters.size());
  for (const Parameter& parameter : parameters) names.push_back(parameter.name);
  return names;
}

}  // namespace whorl
