#pragma once

#include "scenario/binding.hpp"
