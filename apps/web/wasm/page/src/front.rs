//! What a job says, passed on to JavaScript.

use std::io;
use std::sync::Mutex;

use delone_io::message::flag;
use delone_io::write::{Stream, Transaction};
use delone_web_host::{self as host, Refusal};
use delone_workflow::{Control, Failure, Front, Message, Progress, Run, Setting, Stop};
use serde_json::json;

/// Why a job ended early.
pub enum Ending {
    Failed(Failure),
    Refused(Refusal),
}

impl From<Failure> for Ending {
    fn from(failure: Failure) -> Self {
        Self::Failed(failure)
    }
}

impl From<Stop> for Ending {
    fn from(stop: Stop) -> Self {
        Self::Failed(stop.into())
    }
}

impl From<Refusal> for Ending {
    fn from(refusal: Refusal) -> Self {
        Self::Refused(refusal)
    }
}

/// Runs a job, and gives its `report` and its `warnings` as JSON.
pub fn with_run(job: impl FnOnce(&mut Run) -> Result<(), Ending>) {
    let page = Page::default();
    let observer = |Progress { done, total, .. }| {
        let share = total.map_or(f64::NAN, |total| done as f64 / total as f64);
        host::progress(&page.doing.lock().expect(ALONE), share);
    };
    let mut run = Run::new(&page, Control::new().progress(&observer), Transaction::new());
    host::answer(|| match job(&mut run) {
        Ok(()) => Ok(()),
        Err(Ending::Failed(failure)) => Err(page.text_of(&failure.message).into()),
        Err(Ending::Refused(refusal)) => Err(refusal),
    });
    host::give_text("report", &run.report.to_json().to_string());
    host::give_text("warnings", &json!(*page.warnings.lock().expect(ALONE)).to_string());
}

const ALONE: &str = "a panic ends the instance";

#[derive(Default)]
struct Page {
    doing: Mutex<String>,
    warnings: Mutex<Vec<String>>,
}

impl Page {
    fn text_of(&self, message: &Message) -> String {
        message.spell(|setting, value| self.spell(setting, value))
    }
}

impl Front for Page {
    /// The page has few options, so it points to the command's.
    fn spell(&self, setting: Setting, value: Option<&str>) -> String {
        format!("the command's {}", flag(setting.name(), value))
    }

    fn warn(&self, message: &Message) {
        // The page checks the mesh itself, which is all that the warning of `naive` asks for.
        let text = self.text_of(message);
        if !text.contains(&self.spell(Setting::Verify, None)) {
            self.warnings.lock().expect(ALONE).push(text);
        }
    }

    fn step(&self, doing: &str) {
        doing.clone_into(&mut self.doing.lock().expect(ALONE));
        host::progress(doing, f64::NAN);
    }

    fn stream(&self, write: &mut dyn FnMut(&mut Stream) -> io::Result<()>) -> Result<(), Failure> {
        let mut bytes = Vec::new();
        write(&mut bytes).map_err(|error| Failure::input(error.to_string()))?;
        host::give("bytes", &bytes);
        Ok(())
    }
}
