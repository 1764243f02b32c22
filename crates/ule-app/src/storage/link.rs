//! A document in a URL's fragment: `v1.` and then its JSON, compressed by zlib, in URL-safe base64.

use super::{gallery, record};
use crate::editor::Document;
use base64::Engine;
use base64::engine::GeneralPurpose;
use base64::engine::general_purpose::NO_PAD;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use ule_core::error::{Error, Result};
use ule_core::formats::json;

/// A link that is cut off ends anywhere, so odd bits at the end are allowed.
const BASE64: GeneralPurpose =
    GeneralPurpose::new(&base64::alphabet::URL_SAFE, NO_PAD.with_decode_allow_trailing_bits(true));

/// The fragment, without its `#`.
pub fn write(document: &Document) -> String {
    pack(record::write(document).to_string().as_bytes())
}

/// Whether the fragment that `write` gave could be opened again. Chromium takes no address past 2
/// MB.
pub fn can_be_opened(fragment: &str) -> bool {
    fragment.len() < 2_000_000 && unpack(fragment.trim_start_matches("v1.")).is_ok()
}

fn pack(bytes: &[u8]) -> String {
    format!("v1.{}", BASE64.encode(miniz_oxide::deflate::compress_to_vec_zlib(bytes, 9)))
}

/// None if the fragment is not meant to hold a document.
pub fn read(fragment: &str) -> Option<Result<Document>> {
    let fragment = fragment.trim_start_matches('#');
    if let Some(id) = fragment.strip_prefix("example=") {
        return Some(gallery::open(id));
    }
    let (version, data) = fragment.split_once('.').unwrap_or((fragment, ""));
    match version.strip_prefix('v')? {
        "" | "1" => Some(unpack(data).and_then(|bytes| record::read(&json::parse_bytes(&bytes)?))),
        newer if newer.parse::<u32>().is_ok() => {
            Some(Err(Error::new("it was made by a newer release; reload the page")))
        }
        _ => None,
    }
}

fn unpack(data: &str) -> Result<Vec<u8>> {
    // Mail programs break long lines, and prose leaves a bracket or a stop at the end.
    let data = data.replace("%20", "").replace("%0D", "").replace("%0A", "");
    let data = data
        .split(|c: char| !c.is_ascii_alphanumeric() && !"-_".contains(c))
        .next()
        .unwrap_or_default();
    let damaged = || Error::new("it is damaged; ask for it again");
    let packed = BASE64
        .decode(&data[..data.len() - usize::from(data.len() % 4 == 1)])
        .map_err(|_| damaged())?;
    decompress_to_vec_zlib_with_limit(&packed, json::MAX_BYTES).map_err(|error| {
        match error.status {
            TINFLStatus::FailedCannotMakeProgress => {
                Error::new("it is cut off; copy the whole link, to its very end")
            }
            TINFLStatus::HasMoreOutput => Error::new(format!(
                "it unpacks to more than the limit of {} MB",
                json::MAX_BYTES >> 20
            )),
            _ => damaged(),
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::editor::Tab;
    use ule_core::samples::sketch;

    fn refusal(fragment: &str) -> String {
        read(fragment).unwrap().unwrap_err().to_string()
    }

    #[test]
    fn the_sketch_fits_a_short_link_with_its_view() {
        let mut document = Document::new(sketch());
        document.view.tab = Tab::Sweep;
        let link = write(&document);
        assert!(link.len() < 400, "{}", link.len());
        assert_eq!(read(&format!("#{link}).")), Some(Ok(document)));
    }

    #[test]
    fn a_link_cut_anywhere_says_so() {
        let link = write(&Document::new(sketch()));
        for length in 1..link.len() {
            assert!(refusal(&link[..length]).contains("cut off"), "at {length}");
        }
    }

    #[test]
    fn other_faults_are_told_apart() {
        let link = write(&Document::new(sketch()));
        let mut packed = BASE64.decode(&link[3..]).unwrap();
        *packed.last_mut().unwrap() ^= 1;
        assert!(refusal(&format!("v1.{}", BASE64.encode(packed))).contains("damaged"));
        assert!(refusal(&link.replacen("v1", "v2", 1)).contains("newer"));
        assert!(refusal(&pack(&vec![b' '; 40 << 20])).contains("more than the limit"));
        assert!(can_be_opened(&link) && !can_be_opened(&pack(&vec![b' '; 40 << 20])));
        assert_eq!((read(""), read("#variants")), (None, None));
    }
}
