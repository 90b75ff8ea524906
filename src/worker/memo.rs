//! A cache for the latest result of a computation, such as a filtered list that the user then scrolls through.

use std::cell::RefCell;
use std::rc::Rc;

pub struct Memo<Key, Value>(RefCell<Option<(Key, Rc<Value>)>>);

impl<Key, Value> Default for Memo<Key, Value> {
    fn default() -> Self {
        Self(RefCell::new(None))
    }
}

impl<Key: PartialEq, Value> Memo<Key, Value> {
    pub fn get(&self, key: Key, make: impl FnOnce() -> Value) -> Rc<Value> {
        let cached = self.0.take().filter(|(cached_key, _)| *cached_key == key);
        let value = cached.map_or_else(|| Rc::new(make()), |(_, value)| value);
        self.0.replace(Some((key, value.clone())));
        value
    }
}
