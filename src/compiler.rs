//! The whole pipeline, from source files to the bytes of an executable.

use std::io::Write;
use std::path::{Path, PathBuf};

use crate::debug::SourceMap;
use crate::flow::{Origins, Program};
use crate::host::{Cloned, Host, LineEditor, LiveCounts, Report, SavedImage, Settings, Startup, Stop};
use crate::hunk::Executable;
use crate::link::{self, Format, Linked, Unit};
use crate::plan::{Broken, Plan};
use crate::report::Subject;
use crate::source::{Diagnostic, FileOrigin, SearchPath};
use crate::{Failure, amiga, check, codegen, ir, live, opt};

/// Several passes recurse along a word's expressions, and INCLUDEs nest. Both are limited to what fits in
/// this, of which only what is used is mapped.
const STACK_BYTES: usize = 256 << 20;

#[derive(Clone, Debug)]
pub enum Source {
    File(PathBuf),
    Text { name: String, text: String },
}

/// What runs the definitions that a source executes while it loads.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Engine {
    #[default]
    Host,
    /// The emulator, after the optimiser has compiled them.
    M68000,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub host: Settings,
    pub engine: Engine,
    pub plan: Plan,
    pub format: Format,
    /// The ELF objects and archives to link with.
    pub objects: Vec<PathBuf>,
    /// Whether the source may change the host's files while it loads.
    pub may_write: bool,
    /// The bytes of RAM in the embedded Amiga, if not the usual.
    pub fast_memory: Option<u32>,
    pub chip_memory: Option<u32>,
    /// Whether diagnostics are coloured for a terminal.
    pub colour: bool,
    /// Whether each diagnostic is a line of JSON.
    pub json: bool,
}

impl Options {
    /// The Amiga that a program runs on. Of the host it sees the folder `current` and the assigns.
    pub fn machine(&self, current: &Path) -> amiga::Config {
        let mut files = amiga::FileSystem::new(current.into());
        for (name, folder) in &self.host.search.assigns {
            files.assign(name, folder.clone());
        }
        let usual = amiga::Config::default();
        amiga::Config {
            files,
            fast_memory: self.fast_memory.unwrap_or(usual.fast_memory),
            chip_memory: self.chip_memory.unwrap_or(usual.chip_memory),
            ..usual
        }
    }

    /// The same for a source while it loads, which prints to `output`.
    pub fn loading_machine(&self, current: &Path, output: Box<dyn Write + Send>) -> amiga::Config {
        let mut machine = amiga::Config { output, ..self.machine(current) };
        machine.files.set_writable(self.may_write);
        machine
    }
}

impl From<Broken> for Diagnostic {
    fn from(broken: Broken) -> Diagnostic {
        Diagnostic::error(broken.to_string()).with_note(format!("`--skip {}` may get round it", broken.pass))
    }
}

impl From<Broken> for Stop {
    fn from(broken: Broken) -> Stop {
        Diagnostic::from(broken).into()
    }
}

/// A finished program.
pub struct Build {
    pub(crate) linked: Linked,
    origins: Origins,
}

impl Build {
    pub fn executable(&self) -> &Executable {
        &self.linked.executable
    }

    /// The contents of the executable's file.
    pub fn bytes(&self) -> Result<Vec<u8>, Failure> {
        self.linked.executable.write().map_err(Failure::new)
    }
}

pub struct Compiler {
    pub(crate) host: Host,
    pub(crate) options: Options,
}

fn on_large_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Failure> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        let joined = thread
            .map_err(|cause| Failure::new(format!("cannot start the compiler's thread: {cause}")))?
            .join();
        joined.map_err(|_| {
            Failure::new("internal error: the compiler has failed; please report this with the source")
        })
    })
}

impl Compiler {
    /// `machine` is the Amiga that the source runs on while it loads.
    pub fn new(options: Options, machine: amiga::Config) -> Result<Compiler, Failure> {
        let mut host = Host::new(options.host.clone(), machine).map_err(Failure)?;
        if options.engine == Engine::M68000 {
            host.run_live(live::translator(&options.plan));
        }
        Ok(Compiler { host, options })
    }

    /// Loads the sources in order, until one fails or runs BYE.
    pub fn load(&mut self, sources: &[Source]) -> Result<(), Failure> {
        let host = &mut self.host;
        let outcome = on_large_stack(|| {
            let loaded = sources.iter().try_for_each(|source| match source {
                Source::File(path) => host.load_file(path),
                Source::Text { name, text } => host.load_text(name, text.as_bytes()),
            });
            let flushed = host.flush_output();
            loaded.and(flushed)
        })?;
        self.checked(outcome)?;
        self.answer_reports()
    }

    /// Adds to the messages what STATS and SHOWME have asked for.
    fn answer_reports(&mut self) -> Result<(), Failure> {
        for Report { program, word } in std::mem::take(&mut self.host.clones.reports) {
            let (loaded, warnings) = (self.host.checkpoint(), self.host.diagnostics.len());
            let answer = self.build_cloned(&program).map(|build| {
                let subject = self.subject(&build);
                word.map_or_else(|| subject.map(), |xt| subject.listing_of(xt))
            });
            // The build that writes the program will give its warnings.
            self.host.diagnostics.truncate(warnings);
            self.host.restore(&loaded);
            self.options.plan.dumps.get_mut().push_str(&answer?);
        }
        Ok(())
    }

    /// Makes the executable that starts with the word `entry`: by default the one given to CLONE, else
    /// MAIN. Nothing more can be loaded afterwards.
    pub fn build(&mut self, entry: Option<&str>) -> Result<Build, Failure> {
        match self.options.format {
            Format::Hunk => self.build_from(|host| host.entry_word(entry)),
            Format::Elf => self.build_from(Host::idle_word),
        }
    }

    /// Makes an executable from the dictionary as a CLONE found it.
    pub fn build_cloned(&mut self, program: &Cloned) -> Result<Build, Failure> {
        self.host.restore(&program.checkpoint);
        self.build_from(|_| Ok(program.entry))
    }

    /// Changes how the next build is optimised.
    pub fn set_plan(&mut self, plan: Plan) {
        self.options.plan = plan;
    }

    fn build_from(
        &mut self,
        entry: impl FnOnce(&mut Host) -> Result<u32, Stop> + Send,
    ) -> Result<Build, Failure> {
        let Compiler { host, options } = self;
        let outcome = on_large_stack(move || {
            let entry = entry(host)?;
            let startup = host.prepare_executable(entry)?;
            translate(host, startup, options)
        })?;
        self.checked(outcome)?
            .ok_or_else(|| Failure::new("the source ran BYE while the executable was being prepared"))
    }

    /// What reports on the newest build are made from.
    pub fn subject<'a>(&'a self, build: &'a Build) -> Subject<'a> {
        Subject::new(&build.linked, &build.origins, &self.host.image, &self.host.sources)
    }

    pub fn saved_images(&self) -> &[SavedImage] {
        &self.host.clones.saved
    }

    pub fn format(&self) -> Format {
        self.options.format
    }

    pub fn search_path(&self) -> &SearchPath {
        &self.options.host.search
    }

    /// The messages so far, and then this error.
    pub fn refuse(&mut self, error: Diagnostic) -> Failure {
        self.host.diagnostics.push(error);
        Failure(self.take_messages())
    }

    /// Looks for wrong stack effects, then builds the program if it has an entry. Counts the warnings.
    pub fn check(&mut self, entry: Option<&str>) -> Result<usize, Failure> {
        let host = &mut self.host;
        let outcome = on_large_stack(|| {
            host.diagnostics.extend(check::stack_warnings(&host.image, &host.sources)?);
            Ok(entry.is_some() || host.entry_word(None).is_ok())
        })?;
        let has_entry = self.checked(outcome)? == Some(true);
        let saved = if entry.is_none() { self.saved_images().to_vec() } else { Vec::new() };
        for image in &saved {
            self.build_cloned(&image.program)?.bytes()?;
        }
        if has_entry && saved.is_empty() {
            self.build(entry)?.bytes()?;
        }
        Ok(self.host.diagnostics.len())
    }

    /// Interprets lines as they come, until they end or one runs BYE. Counts those that fail.
    pub fn converse(&mut self, editor: Option<LineEditor>, report: fn(&str)) -> Result<usize, Failure> {
        self.host.open_prompt(editor);
        on_large_stack(|| {
            let mut errors = 0;
            loop {
                report(&self.take_messages());
                let line = self.host.interpret_at_prompt();
                let is_last = matches!(line, Ok(false));
                let line = if is_last { self.host.close_prompt() } else { line.map(drop) };
                match self.checked(line).and_then(|line| self.answer_reports().map(|()| line)) {
                    Ok(Some(())) if !is_last => continue,
                    Ok(_) => break,
                    Err(failure) if self.host.recover().is_err() => return Err(failure),
                    Err(failure) => report(&failure.0),
                }
                errors += 1;
                if is_last {
                    break;
                }
            }
            let flushed = self.host.flush_output();
            self.checked(flushed).map(|_| errors)
        })?
    }

    /// The warnings and dumps so far, ready to print. Each is given once.
    pub fn take_messages(&mut self) -> String {
        let diagnostics = std::mem::take(&mut self.host.diagnostics);
        let rendered = diagnostics.into_iter().map(|diagnostic| match self.options.json {
            true => diagnostic.to_json(&self.host.sources),
            false => diagnostic.render(&self.host.sources, self.options.colour),
        });
        let rendered: String = rendered.collect();
        self.host.take_live_dumps() + &self.options.plan.dumps.take() + &rendered
    }

    /// How many definitions have run as optimised code, if the engine is the 68000.
    pub fn live_counts(&self) -> Option<LiveCounts> {
        self.host.live_counts()
    }

    /// The files on the host's disk that have been read.
    pub fn files_read(&self) -> impl Iterator<Item = &Path> {
        let sources = self.host.sources.iter().filter_map(|file| match &file.origin {
            FileOrigin::Disk(path) => Some(path),
            _ => None,
        });
        sources
            .chain(self.host.image.machine.host_files_opened())
            .chain(&self.options.objects)
            .map(PathBuf::as_path)
    }

    /// Where the code of a program that this compiler has built came from.
    pub fn source_map<'a>(&'a self, build: &'a Build) -> SourceMap<'a> {
        let Host { image, sources, .. } = &self.host;
        SourceMap::Built { linked: &build.linked, origins: &build.origins, image, sources }
    }

    /// Fails if the host has stopped with an error or has noted one. `None` if it ran BYE.
    fn checked<T>(&mut self, outcome: Result<T, Stop>) -> Result<Option<T>, Failure> {
        let value = match outcome {
            Ok(value) => Some(value),
            Err(Stop::Error(error)) => {
                self.host.note_error(*error);
                None
            }
            Err(Stop::Bye | Stop::Unwound) => None,
        };
        match self.host.diagnostics.iter().any(Diagnostic::is_error) {
            true => Err(Failure(self.take_messages())),
            false => Ok(value),
        }
    }
}

/// From the dictionary image to a linked program.
fn translate(host: &mut Host, startup: Startup, options: &Options) -> Result<Build, Stop> {
    let Options { plan, format, objects, .. } = options;
    let units = objects.iter().map(|path| Unit::read(path)).collect::<Result<Vec<_>, _>>()?;
    let units: Vec<_> = units.into_iter().flatten().collect();
    let mut program = Program::discover(&host.image, &host.sources, startup, plan, &mut host.diagnostics);
    if let Some(last) = host.diagnostics.iter().rposition(Diagnostic::is_error) {
        return Err(host.diagnostics[last].clone().into());
    }
    program.analyse(plan)?;
    let mut module = ir::build(&program, plan);
    opt::optimise(&mut module, &mut program, plan)?;
    let generated = codegen::generate(&mut module, &program, plan)?;
    let linked = link::link(generated, &program, plan, *format, &units, &mut host.diagnostics)?;
    Ok(Build { linked, origins: program.origins })
}
