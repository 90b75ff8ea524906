//! Keeps the result of the last of a kind of work, such as filtering a list that is then scrolled through.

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
        let kept = self.0.take().filter(|(known, _)| *known == key);
        let value = kept.map_or_else(|| Rc::new(make()), |(_, value)| value);
        self.0.replace(Some((key, value.clone())));
        value
    }
}
