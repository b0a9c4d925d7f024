//! Input that is read more than once.

use std::io::{Read, Seek, SeekFrom, Write};

use pipetab_convert::plumbing::Seekable;

fn rest(mut reader: impl Read + Send + 'static) -> Vec<u8> {
    let mut bytes = Vec::new();
    reader.read_to_end(&mut bytes).unwrap();
    bytes
}

#[test]
fn readers_are_independent_in_memory_and_on_disk() {
    for length in [10, 5_000_000] {
        let bytes: Vec<_> = (0..length).map(|n| (n % 251) as u8).collect();
        let input = Seekable::spool(bytes.as_slice()).unwrap();
        assert_eq!(input.len(), length);
        let (whole, mut tail) = (input.reader(), input.reader());
        tail.seek(SeekFrom::End(-3)).unwrap();
        assert_eq!(rest(tail), bytes[bytes.len() - 3..]);
        assert_eq!(rest(whole), bytes);
    }
}

#[test]
fn a_file_is_read_from_its_position_to_its_end_at_the_time() {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(b"abcdef").unwrap();
    file.seek(SeekFrom::Start(2)).unwrap();
    let input = Seekable::file(file.try_clone().unwrap()).unwrap();
    file.set_len(9).unwrap();
    assert_eq!(rest(input.reader()), b"cdef");
    file.set_len(4).unwrap();
    assert!(input.reader().read_to_end(&mut Vec::new()).is_err());
}
