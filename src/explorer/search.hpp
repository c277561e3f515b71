#pragma once

#include "scenario/search.hpp"
