//! Unpacking a page into exactly the room that its header declares.

use std::io::Read;

use parquet::basic::CompressionCodec;

use super::fault::Fault;

/// Fills `page`. `None` means that `packed` is damaged, or holds more or less than that.
pub(super) type Unpack = fn(packed: &[u8], page: &mut [u8]) -> Option<()>;

/// The way to unpack pages, unless they are plain.
pub(super) fn unpacker(codec: CompressionCodec) -> Result<Option<Unpack>, Fault> {
    Ok(Some(match codec {
        CompressionCodec::UNCOMPRESSED => return Ok(None),
        CompressionCodec::SNAPPY => |packed, page| {
            let length = snap::raw::Decoder::new().decompress(packed, page).ok()?;
            (length == page.len()).then_some(())
        },
        CompressionCodec::GZIP => |packed, page| {
            let mut decoder = flate2::bufread::MultiGzDecoder::new(packed);
            decoder.read_exact(page).ok()?;
            (decoder.read(&mut [0]).ok()? == 0).then_some(())
        },
        CompressionCodec::LZ4_RAW => |packed, page| {
            let length = lz4_flex::block::decompress_into(packed, page).ok()?;
            (length == page.len()).then_some(())
        },
        #[cfg(feature = "zstd")]
        CompressionCodec::ZSTD => |packed, page| {
            let length = zstd::bulk::decompress_to_buffer(packed, page).ok()?;
            (length == page.len()).then_some(())
        },
        codec => {
            return Err(Fault::Unsupported(format!(
                "it is packed with {codec}, a codec that this build of pipetab does not read"
            )));
        }
    }))
}
