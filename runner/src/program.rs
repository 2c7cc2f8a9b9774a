//! Compiling a module to machine code, instantiating it and calling it.

use crate::host::{Call, HostFunction, function, missing, range, read_string};
use crate::{Host, Imports, Stop, Streams, Value, ValueType};
use std::sync::Mutex;
use std::time::Duration;
use wasmtime::{
    Config, Engine, Extern, ExternType, Func, FuncType, Global, ImportType, Memory, OptLevel, Ref, SharedMemory, Store,
    StoreLimits, StoreLimitsBuilder, Table, Val, ValType,
};

/// How often a time limit is checked.
const TICK: Duration = Duration::from_millis(50);
const STRING_ID: i32 = 2;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Settings {
    /// Whether to spend time on fast machine code.
    pub optimize: bool,
    /// Whether [`Host::time_limit`] works. It slows loops a little.
    pub interruptible: bool,
    /// The bytes of stack that the module may use. The calling thread must have more than that.
    pub stack: usize,
}

impl Default for Settings {
    fn default() -> Settings {
        Settings { optimize: true, interruptible: false, stack: 1 << 20 }
    }
}

impl Settings {
    /// For many short runs of programs that may not end.
    pub fn testing() -> Settings {
        Settings { optimize: false, interruptible: true, ..Settings::default() }
    }

    /// Engines are shared, so that there is one clock thread however many programs run.
    fn engine(self) -> Result<Engine, Stop> {
        static ENGINES: Mutex<Vec<(Settings, Engine)>> = Mutex::new(Vec::new());
        let mut engines = ENGINES.lock().unwrap_or_else(|poisoned| poisoned.into_inner());
        if let Some((_, engine)) = engines.iter().find(|(settings, _)| *settings == self) {
            return Ok(engine.clone());
        }
        let mut config = Config::new();
        config.cranelift_opt_level(if self.optimize { OptLevel::Speed } else { OptLevel::None });
        config.wasm_memory64(true).wasm_function_references(true).wasm_gc(true).wasm_threads(true).shared_memory(true);
        config.epoch_interruption(self.interruptible).max_wasm_stack(self.stack).async_stack_size(self.stack + 4096);
        let engine = Engine::new(&config)?;
        if self.interruptible {
            let clock = engine.clone();
            std::thread::spawn(move || {
                loop {
                    std::thread::sleep(TICK);
                    clock.increment_epoch();
                }
            });
        }
        engines.push((self, engine.clone()));
        Ok(engine)
    }
}

/// A module in machine code, ready to be instantiated any number of times.
pub struct Program {
    module: wasmtime::Module,
}

struct State {
    imports: Imports,
    imported_memory: Option<Memory>,
    limits: StoreLimits,
}

pub struct Instance {
    store: Store<State>,
    instance: wasmtime::Instance,
}

fn arm(store: &mut Store<State>) {
    let ticks =
        store.data().imports.host.time_limit.map_or(u32::MAX.into(), |limit| limit.div_duration_f64(TICK) as u64 + 2);
    store.set_epoch_deadline(ticks);
}

fn wrap(store: &mut Store<State>, ty: FuncType, function: HostFunction) -> Func {
    let result_types: Vec<ValType> = ty.results().collect();
    Func::new(store, ty, move |mut caller, args, results| {
        let exported = caller.get_export("memory").and_then(Extern::into_memory);
        let (memory, state) = match exported.or(caller.data().imported_memory) {
            Some(memory) => memory.data_and_store_mut(&mut caller),
            None => (&mut [][..], caller.data_mut()),
        };
        let args: Vec<Value> = args.iter().map(Value::of).collect();
        let value = function(&mut Call { state: &mut state.imports, args: &args, memory })?;
        for (result, ty) in results.iter_mut().zip(&result_types) {
            *result = match ty {
                ValType::I32 => (value as i32).into(),
                ValType::I64 => (value as i64).into(),
                ValType::F32 => (value as f32).into(),
                _ => value.into(),
            };
        }
        Ok(())
    })
}

fn supply(store: &mut Store<State>, import: ImportType) -> Result<Extern, Stop> {
    let (module, name) = (import.module(), import.name());
    Ok(match import.ty() {
        ExternType::Func(ty) => wrap(store, ty, function(module, name)).into(),
        ExternType::Global(ty) => Global::new(store, ty, Imports::global(module, name)?.into())?.into(),
        ExternType::Memory(ty) if ty.is_shared() => SharedMemory::new(store.engine(), ty)?.into(),
        ExternType::Memory(ty) => {
            let memory = Memory::new(&mut *store, ty)?;
            store.data_mut().imported_memory = Some(memory);
            memory.into()
        }
        ExternType::Table(ty) => Table::new(store, ty, Ref::Func(None))?.into(),
        ExternType::Tag(_) => return Err(missing(module, name)),
    })
}

impl Program {
    pub fn new(wasm: &[u8], settings: Settings) -> Result<Program, Stop> {
        match wasmtime::Module::from_binary(&settings.engine()?, wasm) {
            Ok(module) => Ok(Program { module }),
            Err(error) => Err(Stop::Unusable(format!("the module cannot be loaded: {}", error.root_cause()))),
        }
    }

    /// The names of the exported functions.
    pub fn functions(&self) -> impl Iterator<Item = &str> {
        self.module.exports().filter(|export| export.ty().func().is_some()).map(|export| export.name())
    }

    /// The parameters of an exported function.
    pub fn parameters(&self, function: &str) -> Option<Vec<ValueType>> {
        Some(self.module.get_export(function)?.func()?.params().map(ValueType::of).collect())
    }

    /// Instantiates the module and runs its top-level code, also if that is exported as `_start` or `_initialize`.
    /// A failure comes with what was printed before it.
    #[expect(clippy::result_large_err, reason = "it is returned once for a whole run")]
    pub fn start(&self, host: Host) -> Result<Instance, (Stop, Streams)> {
        let limits = StoreLimitsBuilder::new().memory_size(host.memory_limit.unwrap_or(usize::MAX)).build();
        let state = State { imports: Imports::new(host), imported_memory: None, limits };
        let mut store = Store::new(self.module.engine(), state);
        store.limiter(|state| &mut state.limits);
        match self.instantiate(&mut store) {
            Ok(instance) => Ok(Instance { store, instance }),
            Err(error) => {
                let host = store.into_data().imports.host;
                Err((host.backtrace.record(error), host.streams))
            }
        }
    }

    fn instantiate(&self, store: &mut Store<State>) -> wasmtime::Result<wasmtime::Instance> {
        let imports = self.module.imports().map(|import| supply(store, import)).collect::<Result<Vec<_>, _>>()?;
        arm(store);
        let instance = wasmtime::Instance::new(&mut *store, &self.module, &imports)?;
        for name in ["_initialize", "_start"] {
            if let Ok(start) = instance.get_typed_func::<(), ()>(&mut *store, name) {
                start.call(&mut *store, ())?;
            }
        }
        Ok(instance)
    }
}

impl Instance {
    pub fn call(&mut self, name: &str, args: &[Value]) -> Result<Vec<Value>, Stop> {
        let function = self.instance.get_func(&mut self.store, name);
        let function = function.ok_or_else(|| Stop::Unusable(format!("the module exports no function `{name}`")))?;
        let args: Vec<Val> = args.iter().map(|value| value.to_engine()).collect();
        let mut results = vec![Val::I32(0); function.ty(&self.store).results().len()];
        arm(&mut self.store);
        let called = function.call(&mut self.store, &args, &mut results);
        called.map_err(|error| self.store.data().imports.host.backtrace.record(error))?;
        Ok(results.iter().map(Value::of).collect())
    }

    /// The value of an exported global.
    pub fn global(&mut self, name: &str) -> Option<Value> {
        Some(Value::of(&self.instance.get_global(&mut self.store, name)?.get(&mut self.store)))
    }

    pub fn streams(&self) -> &Streams {
        &self.store.data().imports.host.streams
    }

    /// The linear memory, which is empty if it is shared, or neither exported nor imported.
    pub fn memory(&mut self) -> &mut [u8] {
        match self.instance.get_memory(&mut self.store, "memory").or(self.store.data().imported_memory) {
            Some(memory) => memory.data_mut(&mut self.store),
            None => &mut [],
        }
    }

    /// The string object at an address.
    pub fn string(&mut self, address: u64) -> Option<String> {
        read_string(self.memory(), address)
    }

    /// Makes a pinned string object, and gives its address. The module must export its runtime.
    pub fn new_string(&mut self, text: &str) -> Result<Value, Stop> {
        let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let new = self.instance.get_func(&mut self.store, "__new");
        let is_wide = new.is_some_and(|new| matches!(new.ty(&self.store).param(0), Some(ValType::I64)));
        let size = if is_wide { Value::I64(bytes.len() as i64) } else { Value::I32(bytes.len() as i32) };
        let object = self.call("__new", &[size, Value::I32(STRING_ID)])?;
        self.call("__pin", &object)?;
        let place = object.first().and_then(|object| range(object.unsigned(), bytes.len() as u64));
        let target = place.and_then(|place| self.memory().get_mut(place));
        target
            .ok_or_else(|| Stop::Unusable("the host cannot reach the module's memory".into()))?
            .copy_from_slice(&bytes);
        Ok(object[0])
    }
}
