// The vocabulary of Microsoft's documentation.

/** By the type that they stand for, in the notation of `standard.ts`. TCHAR is missing, as it depends on the build. */
export const WINDOWS_TYPES: Readonly<Record<string, string>> = {
  void: "VOID",
  i8: "CHAR INT8",
  u8: "BYTE UCHAR BOOLEAN UINT8",
  i16: "SHORT INT16",
  u16: "WORD USHORT ATOM LANGID UINT16",
  wchar_t: "WCHAR",
  i32: "BOOL INT INT32 LONG32 HFILE",
  u32: "UINT UINT32 ULONG32 DWORD32",
  long: "LONG HRESULT NTSTATUS LSTATUS",
  "unsigned long": "DWORD ULONG COLORREF LCID ACCESS_MASK REGSAM",
  i64: "LONGLONG LONG64 INT64 INT_PTR LONG_PTR SSIZE_T LPARAM LRESULT",
  u64: "ULONGLONG DWORDLONG DWORD64 ULONG64 UINT64 UINT_PTR ULONG_PTR DWORD_PTR SIZE_T WPARAM SOCKET",
  f32: "FLOAT",
  cstring: "LPCSTR PCSTR",
  wstring: "LPCWSTR PCWSTR",
  "*i8": "LPSTR PSTR PCHAR LPCH",
  "*u8": "LPBYTE PBYTE PUCHAR PBOOLEAN",
  "*u16": "LPWORD PWORD PUSHORT",
  "*wchar_t": "LPWSTR PWSTR PWCHAR LPWCH",
  "*i32": "LPBOOL PBOOL LPINT PINT",
  "*u32": "PUINT",
  "*long": "LPLONG PLONG",
  "*unsigned long": "LPDWORD PDWORD PULONG",
  "*u64": "PSIZE_T PULONG_PTR PDWORD_PTR PULONGLONG",
  "*pointer": "PHANDLE LPHANDLE PHKEY",
  pointer: `PVOID LPVOID LPCVOID LPCCH LPCWCH HANDLE HMODULE HINSTANCE HWND HDC HKEY HMENU HICON HCURSOR HBRUSH HBITMAP
    HFONT HPEN HRGN HGDIOBJ HGLOBAL HLOCAL HHOOK HMONITOR HRSRC HKL SC_HANDLE PSID FARPROC WNDPROC WNDENUMPROC HOOKPROC
    TIMERPROC LPTHREAD_START_ROUTINE LPSECURITY_ATTRIBUTES LPOVERLAPPED LPFILETIME PFILETIME LPSYSTEMTIME LPSYSTEM_INFO
    LPRECT LPPOINT LPMSG PLARGE_INTEGER PULARGE_INTEGER LPSTARTUPINFOA LPSTARTUPINFOW LPPROCESS_INFORMATION
    LPWIN32_FIND_DATAA LPWIN32_FIND_DATAW LPMEMORYSTATUSEX LPCRITICAL_SECTION`,
  opaque: "FILETIME SYSTEMTIME LARGE_INTEGER ULARGE_INTEGER RECT POINT MSG GUID OVERLAPPED SECURITY_ATTRIBUTES",
};

const MACROS = `CALLBACK NTAPI WINAPIV WSAAPI PASCAL STDMETHODCALLTYPE STDAPICALLTYPE WINBASEAPI WINUSERAPI WINADVAPI
  WINGDIAPI NTSYSAPI NTSYSCALLAPI DECLSPEC_IMPORT DECLSPEC_NORETURN DECLSPEC_ALLOCATOR IN OUT FAR NEAR
  __drv_aliasesMem`;
let macros: Set<string> | undefined;

/** Whether it is a macro that means nothing to a 64-bit call. A source may also use these as names of its own. */
export function isWindowsMacro(name: string): boolean {
  macros ??= new Set(MACROS.split(/\s+/));
  return macros.has(name);
}

/** The source annotation language, as in `_In_opt_` and `_Out_writes_(n)`. */
export const SAL_ANNOTATION: RegExp =
  /^_(In|Out|Inout|Outptr|COM_Outptr|Ret|Reserved|Check_return|Must_inspect_result|Success|When|Frees_ptr|Pre|Post|Field|Null_terminated|Printf_format_string)(_[a-z_]+)?_$/;

/** What may stand in brackets before a parameter. */
export const DIRECTIONS: readonly string[] = ["in", "out", "optional", "ref", "retval", "reserved"];
