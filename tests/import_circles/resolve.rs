//! Follows a path to the module that defines what it names.

use super::modules::{Module, ModuleId};

/// What a name stands for. One name may be both a module and a function, or differ from one platform to another.
#[derive(Clone)]
pub enum Meaning {
    Module(ModuleId),
    Item { defined_in: ModuleId, name: String },
}

/// Every meaning of `path` as it is written in the module `scope`. A path into another crate has none.
pub fn resolve(modules: &[Module], scope: ModuleId, path: &[String]) -> Vec<Meaning> {
    Resolver { modules, pending: Vec::new() }.follow(scope, path)
}

struct Resolver<'a> {
    modules: &'a [Module],
    /// The look-ups under way. `use image::image;` and globs that import each other lead back to these.
    pending: Vec<(ModuleId, &'a str)>,
}

impl<'a> Resolver<'a> {
    fn follow(&mut self, scope: ModuleId, path: &'a [String]) -> Vec<Meaning> {
        let mut meanings = vec![Meaning::Module(scope)];
        for segment in path {
            let mut next = Vec::new();
            for meaning in meanings {
                match meaning {
                    Meaning::Module(module) => next.extend(self.look_up(module, segment)),
                    // A variant or an associated item counts as its type.
                    Meaning::Item { ref name, .. } if name.starts_with(char::is_uppercase) => next.push(meaning),
                    // A function has no members, so the path goes through a module or a crate of the same name.
                    Meaning::Item { .. } => {}
                }
            }
            meanings = next;
        }
        meanings
    }

    fn look_up(&mut self, id: ModuleId, name: &'a str) -> Vec<Meaning> {
        let module = &self.modules[id];
        match name {
            "crate" => return vec![Meaning::Module(0)],
            "self" => return vec![Meaning::Module(id)],
            "super" => return vec![Meaning::Module(module.parent.expect("the root has no `super`"))],
            _ => {}
        }
        let children = module.children.iter().filter(|(child_name, _)| child_name == name);
        let mut meanings: Vec<Meaning> = children.map(|&(_, child)| Meaning::Module(child)).collect();
        if module.items.iter().any(|item| item == name) {
            meanings.push(Meaning::Item { defined_in: id, name: name.into() });
        }
        if self.pending.contains(&(id, name)) {
            return meanings;
        }

        self.pending.push((id, name));
        for (_, path) in module.aliases.iter().filter(|(alias, _)| alias == name) {
            meanings.extend(self.follow(id, path));
        }
        // Any other definition or import shadows a glob's.
        if meanings.is_empty() {
            for glob in &module.globs {
                for source in self.follow(id, glob) {
                    if let Meaning::Module(source) = source {
                        meanings.extend(self.look_up(source, name));
                    }
                }
            }
        }
        self.pending.pop();
        meanings
    }
}
