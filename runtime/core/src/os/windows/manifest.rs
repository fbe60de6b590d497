//! The executable's manifest, without which Windows refuses long paths and poses as Windows 8.

// A table of resources has three levels: the type, the name and the language. The top bit marks a further level.
std::arch::global_asm!(
    r#"
    .section .rsrc, "dr"
    .balign 4
    .globl ophid_resources
ophid_resources:
    .long 0, 0, 0, 0x10000, 24, 0x80000018
    .long 0, 0, 0, 0x10000, 1, 0x80000030
    .long 0, 0, 0, 0x10000, 1033, 72
    .rva .Lmanifest
    .long .Lmanifest_end - .Lmanifest, 0, 0
.Lmanifest:
    .ascii "<assembly xmlns='urn:schemas-microsoft-com:asm.v1' manifestVersion='1.0'>"
    .ascii "<compatibility xmlns='urn:schemas-microsoft-com:compatibility.v1'><application>"
    .ascii "<supportedOS Id='{8e0f7a12-bfb3-4fe8-b9a5-48fd50a15a9a}'/>"
    .ascii "</application></compatibility>"
    .ascii "<application xmlns='urn:schemas-microsoft-com:asm.v3'><windowsSettings>"
    .ascii "<longPathAware xmlns='http://schemas.microsoft.com/SMI/2016/WindowsSettings'>true</longPathAware>"
    .ascii "</windowsSettings></application></assembly>"
.Lmanifest_end:
    .balign 4
    .text
    "#,
    options(raw, att_syntax)
);

unsafe extern "C" {
    safe static ophid_resources: u8;
}

/// The linker takes from a library only what something refers to.
#[used]
static LINKED: &u8 = &ophid_resources;
