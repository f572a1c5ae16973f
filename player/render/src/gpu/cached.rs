//! Keeps buffers and textures from frame to frame.

use super::context::Gpu;

/// A value, with the key that it was made from.
///
/// The key holds all that the value depends on, so the value is made again exactly when one of those things changes,
/// and no other code has to remember to drop it.
pub struct Cached<K, V>(Option<(K, V)>);

impl<K, V> Default for Cached<K, V> {
    fn default() -> Self {
        Self(None)
    }
}

impl<K: PartialEq, V> Cached<K, V> {
    pub fn get_or_create(&mut self, gpu: &Gpu, key: K, create: impl FnOnce(&K) -> V) -> &mut V {
        // The old value goes first, with the bind groups that hold it, so that the two never take memory together.
        if self.0.take_if(|(held, _)| *held != key).is_some() {
            gpu.drop_bind_groups();
        }
        let (_, value) = self.0.get_or_insert_with(|| {
            let value = create(&key);
            (key, value)
        });
        value
    }

    pub fn key(&self) -> Option<&K> {
        self.0.as_ref().map(|(key, _)| key)
    }

    /// The value that was made last, if any.
    pub fn get(&self) -> Option<&V> {
        self.0.as_ref().map(|(_, value)| value)
    }

    pub fn get_mut(&mut self) -> Option<&mut V> {
        self.0.as_mut().map(|(_, value)| value)
    }
}

impl<K: PartialEq, V> Cached<Option<K>, Option<V>> {
    /// For a value that only some frames need. A `key` of `None` frees it.
    pub fn get_or_create_if(&mut self, gpu: &Gpu, key: Option<K>, create: impl FnOnce(&K) -> V) -> Option<&V> {
        self.get_or_create(gpu, key, |key| key.as_ref().map(create)).as_ref()
    }
}
