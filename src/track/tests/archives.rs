//! Parks in archives, intact and corrupted.

use std::io::{Cursor, Write};
use std::path::Path;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::testing::seeded;
use crate::track::TrackSource;

const PARK: &[u8] = include_bytes!("../../../tests/cases/launch.nl2park");
const ARCHIVES: [&[u8]; 4] = [
    include_bytes!("../../../tests/cases/backslash.nl2pkg"),
    include_bytes!("../../../tests/cases/deflate64.nl2pkg"),
    include_bytes!("../../../tests/cases/zipped-folder.zip"),
    include_bytes!("../../../tests/cases/zipped-package.zip"),
];

fn zipped(entries: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, bytes) in entries {
        zip.start_file(*name, zip::write::SimpleFileOptions::default()).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// The error message from reading the bytes, or `None` if they can be read.
fn read_error_message(bytes: &[u8]) -> Option<String> {
    TrackSource::from_bytes(Path::new("test"), bytes).err().map(|error| error.to_string())
}

#[test]
fn an_archive_yields_its_park_or_a_specific_error() {
    let index = b"<root><parkfile>b.nl2park</parkfile><filesprefix>files</filesprefix></root>";
    let unpacked =
        [("Ride/index.xml", &index[..]), ("Ride/a.nl2park", b""), ("Ride/Files/B.nl2park", PARK)];
    assert_eq!(read_error_message(&zipped(&unpacked)), None);
    assert_eq!(
        read_error_message(&zipped(&[("a.nl2park", PARK), ("__MACOSX/._a.nl2park", b"")])),
        None
    );

    let two_parks = zipped(&[("a.nl2park", PARK), ("b.nl2park", PARK)]);
    assert!(read_error_message(&two_parks).unwrap().contains("holds 2 parks"));
    let nested = (0..5).fold(PARK.to_vec(), |inner, _| zipped(&[("a.nl2pkg", &inner)]));
    assert!(read_error_message(&nested).unwrap().contains("archives within archives"));

    // Method 14 is LZMA. The method is stored in the entry's own header and in the directory.
    let mut lzma = zipped(&[("a.nl2park", PARK)]);
    let directory = memchr::memmem::rfind(&lzma, b"PK\x01\x02").unwrap();
    lzma[8] = 14;
    lzma[directory + 10] = 14;
    assert!(read_error_message(&lzma).unwrap().contains("cannot unpack"));
}

proptest! {
    #![proptest_config(seeded(1500))]

    #[test]
    fn a_corrupted_archive_is_read_or_gives_a_printable_error(
        archive in 0..ARCHIVES.len(),
        changes in prop::collection::vec((any::<Index>(), prop_oneof![any::<u8>(), select(vec![0, 0x7f, 0xff])]), 1..6),
    ) {
        let mut bytes = ARCHIVES[archive].to_vec();
        for (position, byte) in changes {
            *position.get_mut(&mut bytes) = byte;
        }
        prop_assert!(!read_error_message(&bytes).unwrap_or_default().contains(char::is_control));
    }
}
