#pragma once

#include "scenario/replay.hpp"
