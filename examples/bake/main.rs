//! Runs a file through the plugin with no window, and exports the result.

mod export;
mod fit;
mod load;
mod options;
mod timing;

use std::{
    io::{ErrorKind, Write},
    process::ExitCode,
};

use clap::Parser;

use self::options::{Failure, Options};

fn run(options: &Options) -> Result<String, Failure> {
    if options.expand {
        return export::expand(options);
    }
    if options.fit.is_some() || options.fit_faces.is_some() {
        return fit::fit(&export::export(load::load(options)?.world_mut(), options)?, options);
    }
    let mut app = load::load(options)?;
    if options.time { timing::time(&mut app, options) } else { export::export(app.world_mut(), options) }
}

fn main() -> ExitCode {
    let options = match Options::try_parse() {
        Ok(options) => options,
        Err(help) => {
            return if help.print().is_ok() && !help.use_stderr() { ExitCode::SUCCESS } else { ExitCode::FAILURE };
        }
    };
    let text = match run(&options) {
        Ok(text) => text,
        Err(Failure { file, line, cause }) => {
            eprintln!("{}:{line}: {cause}", file.unwrap_or(options.input).display());
            return ExitCode::FAILURE;
        }
    };
    let (written, target) = match &options.output {
        Some(path) => (bevy_loft::save_file(path, &text), path.display().to_string()),
        None => (std::io::stdout().write_all(text.as_bytes()), "standard output".into()),
    };
    match written {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("{target}: cannot write: {error}");
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}
