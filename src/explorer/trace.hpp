#pragma once

#include "scenario/trace.hpp"
