#pragma once

#include "scenario/machine.hpp"
