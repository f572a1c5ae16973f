//! Provokes errors on a real device, and reads what is returned and logged.

use std::cell::RefCell;

use super::context::GpuContext;
use super::error::GpuError;
use super::error_log::LOGGED_ERRORS_MAX;

thread_local! {
    /// What this crate has logged on this thread. wgpu reports an error on the thread that made the call.
    static LOGGED: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
}

struct ThreadLogger;

impl log::Log for ThreadLogger {
    fn enabled(&self, metadata: &log::Metadata) -> bool {
        metadata.target().starts_with("impasto_scene")
    }

    fn log(&self, record: &log::Record) {
        if self.enabled(record.metadata()) {
            LOGGED.with_borrow_mut(|logged| logged.push(record.args().to_string()));
        }
    }

    fn flush(&self) {}
}

fn start_logging() {
    // Only the first test to come here can set the logger, which then serves them all.
    _ = log::set_logger(&ThreadLogger);
    log::set_max_level(log::LevelFilter::Error);
    LOGGED.take();
}

fn open_gpu() -> GpuContext {
    start_logging();
    let gpu = GpuContext::headless().unwrap();
    assert_eq!(gpu.check(), Ok(()));
    gpu
}

/// Breaks a rule of WebGPU: a buffer must have a usage.
fn create_invalid_buffer(gpu: &GpuContext, label: &str) {
    let usage = wgpu::BufferUsages::empty();
    _ = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size: 4,
        usage,
        mapped_at_creation: false,
    });
}

#[track_caller]
fn assert_mentions(text: &str, phrases: &[&str]) {
    for phrase in phrases {
        assert!(text.contains(phrase), "`{phrase}` is missing from: {text}");
    }
}

#[test]
fn a_validation_error_names_its_call_and_label_and_asks_for_a_report() {
    let gpu = open_gpu();
    create_invalid_buffer(&gpu, "stroke counters");
    let error = gpu.check().unwrap_err();
    assert!(matches!(error, GpuError::Validation { .. }), "{error:?}");
    let message = error.to_string();
    assert_mentions(&message, &["create_buffer", "stroke counters", "bug in Impasto"]);
    assert!(!message.contains("smaller") && !message.contains('\n'), "{message}");
    assert_eq!(gpu.failure(), error);
}

#[test]
fn a_request_over_the_limits_gives_the_limit_and_asks_for_a_smaller_picture() {
    let gpu = open_gpu();
    gpu.create_picture([gpu.texture_side_max() + 1, 1]);
    let error = gpu.check().unwrap_err();
    assert!(matches!(error, GpuError::OverLimit { .. }), "{error:?}");
    let limit = gpu.texture_side_max().to_string();
    assert_mentions(&error.to_string(), &["create_texture", "'frame'", &limit, "smaller picture"]);

    let gpu = open_gpu();
    _ = gpu.device.create_buffer(&wgpu::BufferDescriptor {
        label: None,
        size: gpu.device.limits().max_buffer_size + 4,
        usage: wgpu::BufferUsages::STORAGE,
        mapped_at_creation: false,
    });
    assert!(matches!(gpu.check(), Err(GpuError::OverLimit { .. })), "{:?}", gpu.check());
}

#[test]
fn the_log_describes_the_device_once_and_each_error_once() {
    let gpu = open_gpu();
    for label in ["first", "first", "second", "first"] {
        create_invalid_buffer(&gpu, label);
    }
    let logged = LOGGED.take();
    let [report, first, second] = &logged[..] else { panic!("{logged:#?}") };
    let version = concat!("Impasto ", env!("CARGO_PKG_VERSION"));
    assert_mentions(report, &[version, &gpu.name(), "backend: ", "driver: ", "features: ", "max_buffer_size: "]);
    assert_mentions(first, &["'first'"]);
    assert_mentions(second, &["'second'"]);
    assert_eq!(gpu.check().unwrap_err().to_string(), *first);

    for number in 0..100 {
        create_invalid_buffer(&gpu, &number.to_string());
    }
    assert_eq!(LOGGED.take().len(), LOGGED_ERRORS_MAX - 2);
}

#[test]
fn a_destroyed_device_is_lost_but_a_dropped_one_logs_nothing() {
    drop(open_gpu());
    assert_eq!(LOGGED.take(), [""; 0]);

    let gpu = open_gpu();
    gpu.device.destroy();
    _ = gpu.device.poll(wgpu::PollType::wait_indefinitely());
    assert_eq!(gpu.check(), Err(GpuError::DeviceLost { description: "Destroyed".into() }));
}

#[test]
fn with_no_backend_there_is_no_adapter_and_the_log_says_why() {
    start_logging();
    let mut descriptor = wgpu::InstanceDescriptor::new_without_display_handle();
    descriptor.backends = wgpu::Backends::empty();
    let opened = pollster::block_on(GpuContext::open(&wgpu::Instance::new(descriptor), None));
    let Err(GpuError::NoAdapter { description }) = opened else { panic!("an adapter was found") };
    assert_mentions(&LOGGED.take().concat(), &[env!("CARGO_PKG_VERSION"), &description]);
}

/// No test can safely exhaust a GPU's memory or break its driver, so these errors are made up.
#[test]
fn memory_and_internal_errors_keep_their_causes_and_have_their_own_remedies() {
    let out_of_memory = GpuError::from(wgpu::Error::OutOfMemory { source: "label = 'pages'".into() });
    assert_mentions(&out_of_memory.to_string(), &["out of memory", "'pages'", "close other programs"]);

    let description = "Validation Error\n\nCaused by:\n  In create_pipeline\n    FXC failed\n".into();
    let internal = GpuError::from(wgpu::Error::Internal { source: "unused".into(), description });
    assert_mentions(&internal.to_string(), &["internal error (In create_pipeline: FXC failed)", "update"]);
}
