//! The pass manager: it runs pipelines, lowers a module to the level that a pass needs, and calls the hooks.

mod analyses;
mod context;
pub mod hooks;
mod pass;
mod pipeline;
mod report;

pub use analyses::*;
pub use context::*;
pub use hooks::{Event, Hook};
pub use pass::*;
pub use pipeline::*;
pub use report::*;

use crate::{Registry, pipelines};
use asx_ir::{FuncId, Level, Module};

pub struct PassManager<'a> {
    registry: &'a Registry,
    settings: &'a Settings,
    hooks: Vec<&'a mut dyn Hook>,
    analyses: Analyses,
    pub report: Report,
}

impl<'a> PassManager<'a> {
    /// Fails if the settings disable a pass that does not exist or that is a lowering.
    pub fn new(registry: &'a Registry, settings: &'a Settings) -> Result<PassManager<'a>, Error> {
        for name in &settings.disabled {
            let problem = match registry.find(name) {
                None => "there is no such pass; --list-passes names them all",
                Some(pass) if pass.is_lowering => "no module can be made without it",
                Some(_) => continue,
            };
            return Err(Error::new(format!("cannot disable `{name}`: {problem}")));
        }
        Ok(PassManager { registry, settings, hooks: vec![], analyses: Analyses::default(), report: Report::default() })
    }

    pub fn add_hook(&mut self, hook: &'a mut dyn Hook) {
        self.hooks.push(hook);
    }

    /// Brings the module to optimized `mir`, by `custom` or else by the default pipeline for the settings.
    /// [`PassManager::lower_to`] then finishes it for the back end.
    pub fn optimize(&mut self, module: &mut Module, custom: Option<&Pipeline>) -> Result<(), Error> {
        match custom {
            Some(pipeline) => self.run(module, pipeline)?,
            None if module.level == Level::Lowered => {}
            None => self.run_text(module, &pipelines::optimization(self.settings))?,
        }
        self.lower_to(module, Level::Mir)
    }

    /// Runs the lowerings between the module's level and `level`, if there are any.
    pub fn lower_to(&mut self, module: &mut Module, level: Level) -> Result<(), Error> {
        for from in [Level::Hir, Level::Mir] {
            if module.level == from && from < level {
                self.run_text(module, &pipelines::lowering(from, self.settings))?;
            }
        }
        Ok(())
    }

    fn run_text(&mut self, module: &mut Module, text: &str) -> Result<(), Error> {
        self.run(module, &Pipeline::parse(text, self.registry)?)
    }

    pub fn run(&mut self, module: &mut Module, pipeline: &Pipeline) -> Result<(), Error> {
        self.analyses.clear();
        for step in &pipeline.steps {
            let mut changed = false;
            match step {
                Step::Module(invocation) => {
                    self.reach_level(module, &invocation.pass)?;
                    changed = self.invoke(module, invocation, None)?;
                }
                Step::Functions(group) => {
                    for invocation in group.iter().chain(group) {
                        self.reach_level(module, &invocation.pass)?;
                    }
                    for function in module.functions.keys() {
                        if !module.functions[function].body.is_empty() {
                            for invocation in group {
                                changed |= self.invoke(module, invocation, Some(function))?;
                            }
                        }
                    }
                }
            }
            if changed {
                self.analyses.clear();
            }
        }
        Ok(())
    }

    fn reach_level(&mut self, module: &mut Module, pass: &Pass) -> Result<(), Error> {
        if let Some(&lowest) = pass.levels.first() {
            self.lower_to(module, lowest)?;
        }
        if !pass.levels.contains(&module.level) {
            return Err(Error::new(format!("`{}` cannot run on a module at level {}", pass.name, module.level.name())));
        }
        Ok(())
    }

    fn invoke(
        &mut self,
        module: &mut Module,
        invocation: &Invocation,
        function: Option<FuncId>,
    ) -> Result<bool, Error> {
        let pass = &invocation.pass;
        let event = Event { pass, module, function };
        if !pass.is_lowering
            && (self.settings.disabled.iter().any(|name| name == pass.name)
                || !self.hooks.iter_mut().all(|hook| hook.allows(&event)))
        {
            return Ok(false);
        }
        self.hooks.iter_mut().for_each(|hook| hook.before(&event));
        pass.requirements.iter().for_each(|require| require(module, &mut self.analyses));
        let mut error = None;
        let mut context = Context {
            settings: self.settings,
            analyses: &mut self.analyses,
            pass,
            options: &invocation.options,
            report: &mut self.report,
            function: None,
            function_name: String::new(),
            error: &mut error,
        };
        let _running = Running(pass.name);
        let changed = match (pass.run, function) {
            (Run::Module(run), _) => run(module, &mut context),
            (Run::Function(run), Some(function)) => {
                context.enter(module, function);
                crate::edit::with_body(module, function, |body, module| run(body, module, &mut context))
            }
            (Run::Function(_), None) => return Err(Error::new(format!("`{}` must stand in `func(…)`", pass.name))),
        };
        if let Some(error) = error {
            return Err(error);
        }
        let event = Event { pass, module, function };
        self.hooks.iter_mut().rev().try_for_each(|hook| hook.after(&event, changed))?;
        Ok(changed)
    }
}

/// Names the pass if a broken invariant stops the compiler inside it.
struct Running(&'static str);

impl Drop for Running {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("note: the compiler stopped in the pass `{}`", self.0);
        }
    }
}
