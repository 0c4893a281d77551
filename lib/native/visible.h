// Marks a function that the loader looks up. On Windows, only gcc exports one without being told
// to.
#ifdef _WIN32
#define VISIBLE __declspec(dllexport)
#else
#define VISIBLE
#endif
