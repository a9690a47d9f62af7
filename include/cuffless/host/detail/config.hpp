#pragma once

// A header declares its long functions CUFFLESS_DECL, and impl/ beside it defines them. By default
// they are inline, and the header includes their definitions. With CUFFLESS_SEPARATE_COMPILATION,
// which the target cuffless::compiled defines, the files of host/src compile them once.

#ifdef CUFFLESS_SEPARATE_COMPILATION
#define CUFFLESS_DECL
#else
#define CUFFLESS_DECL inline
#endif
