#pragma once

// Forwarder: this path is kept for programs that include it.

#include "cuffless/model/trend_member.hpp"
#include "cuffless/uncertainty/interval.hpp"
