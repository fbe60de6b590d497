# Makes `zig cc` a C compiler and linker that rustc and the `cc` crate can use. The lines above set $zig and $target.
skip=
for argument; do
    shift
    if [ -n "$skip" ]; then
        skip=
        continue
    fi
    case $argument in
    # zig spells targets in its own way, and has its own copy of each system's headers.
    -arch | -isysroot) skip=1 ;;
    --target=* | -mmacosx-version-min=*) ;;
    # It has LLVM's unwinder instead of GCC's.
    -lgcc_s | -lgcc_eh) set -- "$@" -lunwind ;;
    # It adds the C library and its start-up files itself.
    -lgcc | -lmsvcrt | -l:libpthread.a | */self-contained/*crt*.o | -nostartfiles) ;;
    # The `libc` crate asks for this on macOS. Only Apple's SDK has it, and nothing calls it.
    -liconv) ;;
    # Its linker does not know these, and needs none of them.
    -Wl,--fix-cortex-a53-843419 | -Wl,--disable-auto-image-base | -fuse-ld=* | -B*/gcc-ld) ;;
    # It takes an archive only as an argument of its own.
    -Wl,/*.a | -Wl,/*.rlib) set -- "$@" "${argument#-Wl,}" ;;
    *) set -- "$@" "$argument" ;;
    esac
done
# Unoptimised C would otherwise call a sanitiser that is not linked.
exec "$zig" cc -target "$target" -fno-sanitize=all "$@"
