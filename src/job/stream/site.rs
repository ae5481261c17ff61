//! The files that a manifest may refer to: those in its own folder or below, and none elsewhere.

use std::cell::RefCell;
use std::collections::hash_map::{Entry, HashMap};
use std::fs::{self, Metadata};
use std::path::{Component, Path, PathBuf};
use std::rc::Rc;

use crate::base::error::{Error, Result};
use crate::base::finding::Findings;
use crate::base::text::excerpt;
use crate::container::manifest::{Location, Period, Site, url};
use crate::job::input::Input;
use crate::job::load::ReadOptions;

#[derive(Default)]
pub(in crate::job) struct Surroundings {
    /// What URLs are relative to. A manifest from a pipe may have none.
    folder: Option<PathBuf>,
    /// As they really are.
    allowed: Vec<PathBuf>,
    /// Each period of a live manifest asks for the same folder.
    listings: RefCell<HashMap<PathBuf, Rc<[String]>>>,
    /// Those that have been read, as they really are.
    pub(super) playlists: RefCell<Vec<PathBuf>>,
}

pub(super) struct Found {
    pub(super) input: Input,
    pub(super) real: PathBuf,
    /// Of the whole file.
    pub(super) size: u64,
}

impl Surroundings {
    pub(in crate::job) fn new(manifest: &Input, options: &ReadOptions) -> Self {
        let folders = || manifest.folder().into_iter().chain(options.resource_folder.as_deref());
        let allowed = folders().filter_map(|folder| folder.canonicalize().ok()).collect();
        Self { folder: folders().next().map(Path::to_owned), allowed, ..Self::default() }
    }

    /// Where the file at a local `url` would be.
    pub(in crate::job) fn path(&self, url: &str) -> PathBuf {
        self.path_of(&url::decode(url::without_query(url)))
    }

    fn path_of(&self, relative: &str) -> PathBuf {
        // A URL may climb out of a folder that is not there, which a path cannot.
        let mut names = PathBuf::new();
        for part in Path::new(relative).components() {
            match (part, names.file_name()) {
                (Component::ParentDir, Some(_)) => {
                    names = names.parent().unwrap_or(&names).to_owned();
                }
                _ => names.push(part),
            }
        }
        let joined = self.folder.clone().unwrap_or_default().join(names);
        joined.components().filter(|part| *part != Component::CurDir).collect()
    }

    /// `None` if there is no such file.
    pub(in crate::job) fn find(&self, location: &Location) -> Result<Option<Input>> {
        Ok(self.find_file(location)?.map(|found| found.input))
    }

    pub(super) fn find_file(&self, location: &Location) -> Result<Option<Found>> {
        let found = self.locate(&location.url)?.filter(|own| own.2.is_file());
        Ok(found.map(|(path, real, metadata)| Found {
            input: Input::from(path).part(location.bytes.clone()),
            real,
            size: metadata.len(),
        }))
    }

    /// Its path, where it really is, and what it is.
    fn locate(&self, url: &str) -> Result<Option<(PathBuf, PathBuf, Metadata)>> {
        if url::is_remote(url) {
            return Err(Error::unsupported(format!(
                "{} is remote, and cuebox never uses the network",
                excerpt(url)
            ))
            .with_hint("download the segments, and name them or their folder"));
        } else if self.folder.is_none() {
            return Err(Error::usage(format!("there is no folder to find {} in", excerpt(url)))
                .with_hint("name one with --resource-dir"));
        }
        // Downloaders keep the query in a file's name, or leave its escapes as they are.
        let mut spellings = vec![self.path(url)];
        if url.contains(['?', '#', '%']) {
            spellings.extend([self.path_of(&url::decode(url)), self.path_of(url)]);
        }
        let look = |path: PathBuf| {
            let here = Path::new(".").join(&path);
            let metadata = here.metadata().ok()?;
            Some((path, here.canonicalize().ok()?, metadata))
        };
        let Some((path, real, metadata)) = spellings.into_iter().find_map(look) else {
            return Ok(None);
        };
        if !self.allowed.iter().any(|folder| real.starts_with(folder)) {
            return Err(Error::usage(format!(
                "{} lies outside the manifest's folder",
                excerpt(url)
            ))
            .with_hint("to allow that, name a folder that it is in with --resource-dir"));
        }
        Ok(Some((path, real, metadata)))
    }
}

impl Site for Surroundings {
    fn playlist(
        &self,
        url: &str,
        read: &dyn Fn(&str) -> Result<Vec<Period>>,
    ) -> Result<Vec<Period>> {
        let found = self.find(&Location { url: url.to_owned(), bytes: None })?;
        self.playlists.borrow_mut().extend(found.as_ref().and_then(Input::real_path));
        let text = found.ok_or_else(|| Error::usage("the playlist is missing"));
        let text = text.and_then(|mut input| input.text(None, &mut Findings::new()));
        text.and_then(|text| read(&text)).map_err(|error| error.in_file(&self.path(url)))
    }

    fn names_in(&self, url: &str) -> Result<Rc<[String]>> {
        let Some((folder, ..)) = self.locate(url)? else { return Ok(Rc::default()) };
        Ok(match self.listings.borrow_mut().entry(folder) {
            Entry::Occupied(known) => Rc::clone(known.get()),
            Entry::Vacant(new) => {
                let entries = fs::read_dir(Path::new(".").join(new.key()))?.flatten();
                let names = entries.filter_map(|entry| entry.file_name().into_string().ok());
                Rc::clone(new.insert(names.collect()))
            }
        })
    }
}
