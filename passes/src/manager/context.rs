//! What a running pass may ask and tell.

use super::{Analyses, Error, ModuleAnalysis, Outcome, Pass, Remark, Report, Run, Topic};
use asx_ir::{Body, FuncId, Location, Module};
use std::rc::Rc;

/// The user's choices, which hold for every pass.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// 0 to 3.
    pub optimize_level: u8,
    /// 0, or 1 for `-Os`, or 2 for `-Oz`.
    pub shrink_level: u8,
    /// The default pipeline only lowers, and leaves all optimizing to LLVM.
    pub llvm_alone: bool,
    pub fast_math: bool,
    /// Whether to collect [`Remark`]s.
    pub remarks: bool,
    /// Code of the standard library takes the position of the program's call that it is inlined at, so that remarks
    /// on it fall on the program's own lines. So do its failed checks: this is not for a module that will run.
    pub library_at_calls: bool,
    /// The name and text of each `--rules` file.
    pub rule_files: Vec<(String, String)>,
    /// Optimizing passes that do not run, not even as a step of another pass.
    pub disabled: Vec<String>,
}

pub struct Context<'a> {
    pub settings: &'a Settings,
    pub analyses: &'a mut Analyses,
    pub(super) pass: &'a Pass,
    pub(super) options: &'a [u64],
    pub(super) report: &'a mut Report,
    pub(super) function: Option<FuncId>,
    pub(super) function_name: String,
    pub(super) error: &'a mut Option<Error>,
}

impl Context<'_> {
    /// The value of an option that the pass declares.
    pub fn option(&self, name: &str) -> u64 {
        let index = self.pass.options.iter().position(|option| option.name == name);
        let index = index.unwrap_or_else(|| panic!("{} declares no option {name}", self.pass.name));
        self.options.get(index).copied().unwrap_or(self.pass.options[index].default)
    }

    /// Adds to a declared statistic. `name:detail` counts one kind of `name` apart, such as one rule.
    pub fn count(&mut self, name: &str, amount: usize) {
        debug_assert!(
            self.pass.statistics.iter().any(|statistic| Some(statistic.name) == name.split(':').next()),
            "{} declares no statistic {name}",
            self.pass.name
        );
        if amount != 0 {
            let counts = self.report.statistics.entry(self.pass.name).or_default();
            match counts.get_mut(name) {
                Some(count) => *count += amount as u64,
                None => drop(counts.insert(name.to_owned(), amount as u64)),
            }
        }
    }

    /// The function that a function pass works on.
    pub fn function(&self) -> FuncId {
        self.function.unwrap_or_else(|| panic!("{} has entered no function", self.pass.name))
    }

    /// A module pass says which function its next remarks are about.
    pub fn enter(&mut self, module: &Module, function: FuncId) {
        self.function = Some(function);
        if self.settings.remarks {
            self.function_name.clone_from(&module.functions[function].name);
        }
    }

    pub fn remark(&mut self, topic: Topic, outcome: Outcome, location: Location, message: impl FnOnce() -> String) {
        if self.settings.remarks && location.is_known() {
            let (pass, function) = (self.pass.name, self.function_name.clone());
            self.report.remarks.push(Remark { location, topic, outcome, message: message(), pass, function });
        }
    }

    /// An analysis that the pass [requires](Pass::requires). A module pass may also use `analyses.compute`.
    pub fn get<T: ModuleAnalysis>(&self) -> Rc<T> {
        let name = std::any::type_name::<T>();
        self.analyses.cached().unwrap_or_else(|| panic!("{} does not require {name}", self.pass.name))
    }

    /// Stops the pipeline after this pass, for a fault in the user's input. The first such error is reported.
    pub fn fail(&mut self, location: Location, message: impl Into<String>) {
        self.error.get_or_insert(Error { message: message.into(), location });
    }

    /// Runs a function pass as a step of this one, with its default options, unless the user disabled it. This pass
    /// must require all that the other one does.
    pub fn nested(&mut self, pass: &Pass, body: &mut Body, module: &Module) -> bool {
        let Run::Function(run) = pass.run else { panic!("{} is no function pass", pass.name) };
        !self.settings.disabled.iter().any(|name| name == pass.name)
            && run(
                body,
                module,
                &mut Context {
                    settings: self.settings,
                    analyses: self.analyses,
                    pass,
                    options: &[],
                    report: self.report,
                    function: self.function,
                    function_name: self.function_name.clone(),
                    error: self.error,
                },
            )
    }
}
