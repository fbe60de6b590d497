//! The attributes of a parser: its handlers, its switches and its position.

use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;

use crate::errors::Problem;
use crate::parser::Parser;

fn install(parser: &Parser, which: Handler, handler: Option<&Value>) -> PyResult<()> {
    let Some(handler) = handler else { fail!(RuntimeError, "Cannot delete attribute") };
    match which {
        Handler::CharacterData => parser.flush_text()?,
        Handler::Default => parser.configure(|settings| settings.keeps_references = true),
        Handler::DefaultExpand => parser.configure(|settings| settings.keeps_references = false),
        _ => {}
    }
    parser.handlers[which as usize].set((!handler.is_none()).then(|| handler.clone()));
    Ok(())
}

macro_rules! handlers {
    ($($variant:ident $get:ident $set:ident $name:tt;)*) => {
        #[derive(Clone, Copy)]
        pub enum Handler {
            $($variant),*
        }

        pub const HANDLER_COUNT: usize = [$($name),*].len();

        #[builtins]
        pub mod handlers {
            use super::*;
            $(
                #[getter($name)]
                fn $get(this: &Obj<Parser>) -> Option<Value> {
                    this.handlers[Handler::$variant as usize].get()
                }

                #[setter($name)]
                fn $set(this: &Obj<Parser>, handler: Option<&Value>) -> PyResult<()> {
                    install(this, Handler::$variant, handler)
                }
            )*
        }
    };
}

handlers! {
    StartElement start_element set_start_element "StartElementHandler";
    EndElement end_element set_end_element "EndElementHandler";
    ProcessingInstruction processing_instruction set_processing_instruction "ProcessingInstructionHandler";
    CharacterData character_data set_character_data "CharacterDataHandler";
    UnparsedEntityDecl unparsed_entity_decl set_unparsed_entity_decl "UnparsedEntityDeclHandler";
    NotationDecl notation_decl set_notation_decl "NotationDeclHandler";
    StartNamespaceDecl start_namespace_decl set_start_namespace_decl "StartNamespaceDeclHandler";
    EndNamespaceDecl end_namespace_decl set_end_namespace_decl "EndNamespaceDeclHandler";
    Comment comment set_comment "CommentHandler";
    StartCdataSection start_cdata_section set_start_cdata_section "StartCdataSectionHandler";
    EndCdataSection end_cdata_section set_end_cdata_section "EndCdataSectionHandler";
    Default default set_default "DefaultHandler";
    DefaultExpand default_expand set_default_expand "DefaultHandlerExpand";
    NotStandalone not_standalone set_not_standalone "NotStandaloneHandler";
    ExternalEntityRef external_entity_ref set_external_entity_ref "ExternalEntityRefHandler";
    StartDoctypeDecl start_doctype_decl set_start_doctype_decl "StartDoctypeDeclHandler";
    EndDoctypeDecl end_doctype_decl set_end_doctype_decl "EndDoctypeDeclHandler";
    EntityDecl entity_decl set_entity_decl "EntityDeclHandler";
    XmlDecl xml_decl set_xml_decl "XmlDeclHandler";
    ElementDecl element_decl set_element_decl "ElementDeclHandler";
    AttlistDecl attlist_decl set_attlist_decl "AttlistDeclHandler";
    SkippedEntity skipped_entity set_skipped_entity "SkippedEntityHandler";
}

macro_rules! switches {
    ($($field:ident $set:ident $name:tt;)*) => {
        #[builtins]
        pub mod switches {
            use super::*;
            $(
                #[getter($name)]
                fn $field(this: &Obj<Parser>) -> bool {
                    this.settings.get().$field
                }

                #[setter($name)]
                fn $set(this: &Obj<Parser>, is_on: bool) -> PyResult<()> {
                    this.configure(|settings| settings.$field = is_on);
                    if this.settings.get().buffers_text { Ok(()) } else { this.flush_text() }
                }
            )*
        }
    };
}

switches! {
    buffers_text set_buffers_text "buffer_text";
    orders_attributes set_orders_attributes "ordered_attributes";
    omits_defaults set_omits_defaults "specified_attributes";
    reports_prefixes set_reports_prefixes "namespace_prefixes";
}

#[builtins]
pub mod state {
    use super::*;

    #[getter("buffer_size")]
    fn buffer_size(this: &Obj<Parser>) -> usize {
        this.settings.get().buffer_size
    }

    #[setter("buffer_size")]
    fn set_buffer_size(this: &Obj<Parser>, size: &Value) -> PyResult<()> {
        if IntRef::of(size).is_none() {
            fail!(TypeError, "buffer_size must be an integer");
        }
        let size = match ops::to_i64(size)? {
            ..=0 => fail!(ValueError, "buffer_size must be greater than zero"),
            0x8000_0000.. => fail!(ValueError, "buffer_size must not be greater than {}", i32::MAX),
            size => size as usize,
        };
        if size != buffer_size(this) {
            this.flush_text()?;
            this.configure(|settings| settings.buffer_size = size);
        }
        Ok(())
    }

    #[getter("buffer_used")]
    fn buffer_used(this: &Obj<Parser>) -> usize {
        this.text.borrow().len()
    }

    #[getter("intern")]
    fn names(this: &Obj<Parser>) -> Option<Obj<Dict>> {
        this.names.clone()
    }

    #[getter("ErrorCode")]
    fn error_code(this: &Obj<Parser>) -> i64 {
        this.failure.get().filter(|problem| *problem != Problem::Finished).map_or(0, |problem| problem as i64)
    }

    #[getter("CurrentLineNumber")]
    #[getter("ErrorLineNumber")]
    fn line(this: &Obj<Parser>) -> usize {
        this.source.borrow().position().line + 1
    }

    #[getter("CurrentColumnNumber")]
    #[getter("ErrorColumnNumber")]
    fn column(this: &Obj<Parser>) -> usize {
        this.source.borrow().position().column
    }

    #[getter("CurrentByteIndex")]
    #[getter("ErrorByteIndex")]
    fn byte(this: &Obj<Parser>) -> i64 {
        if this.decoder.borrow().has_started { this.source.borrow().position().byte as i64 } else { -1 }
    }
}
