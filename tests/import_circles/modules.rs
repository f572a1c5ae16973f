//! Parses a crate into its modules: what each defines, what it brings into scope, and the paths that its code names.

use std::path::{Path, PathBuf};

use syn::buffer::{Cursor, TokenBuffer};
use syn::visit::{self, Visit};
use syn::{Attribute, Expr, ExprLit, ImplItem, Item, ItemMod, ItemUse, Lit, Meta, UseTree, Visibility};

/// A path such as `crate::gpu::Slot`, as its segments.
pub type ItemPath = Vec<String>;

/// An index into a crate's modules. The root is 0.
pub type ModuleId = usize;

#[derive(Default)]
pub struct Module {
    /// An inline module has the file of its parent.
    pub file: PathBuf,
    pub parent: Option<ModuleId>,
    pub children: Vec<(String, ModuleId)>,
    /// The names of the items that are defined here.
    pub items: Vec<String>,
    /// Each name that a `use` brings into scope, with the path that it stands for.
    pub aliases: Vec<(String, ItemPath)>,
    /// The `path` of each `use path::*`.
    pub globs: Vec<ItemPath>,
    /// The paths in the code, and those of private `use` declarations.
    pub references: Vec<ItemPath>,
}

pub fn parse_crate(root: &Path) -> Vec<Module> {
    let mut modules = vec![Module { file: root.into(), ..Module::default() }];
    let mut collector = Collector { modules: &mut modules, id: 0, child_folder: root.parent().unwrap().into() };
    collector.visit_file(&parse_file(root));
    modules
}

fn parse_file(file: &Path) -> syn::File {
    let text = std::fs::read_to_string(file).unwrap_or_else(|error| panic!("{}: {error}", file.display()));
    syn::parse_file(&text).unwrap_or_else(|error| panic!("{}: {error}", file.display()))
}

/// Whether there is a `#[cfg(test)]` or a `#[cfg(all(test, ...))]`.
fn is_test_only(attributes: &[Attribute]) -> bool {
    attributes.iter().any(|attribute| {
        let Meta::List(list) = &attribute.meta else { return false };
        let condition = list.tokens.to_string().replace(' ', "");
        list.path.is_ident("cfg") && (condition == "test" || condition.starts_with("all(test,"))
    })
}

/// The value of a `#[path = "..."]`.
fn path_attribute(attributes: &[Attribute]) -> Option<String> {
    let attribute = attributes.iter().find(|attribute| attribute.path().is_ident("path"))?;
    match &attribute.meta.require_name_value().ok()?.value {
        Expr::Lit(ExprLit { lit: Lit::Str(text), .. }) => Some(text.value()),
        _ => None,
    }
}

/// An item's attributes, and the name that it defines. Modules are named apart from other items.
fn attributes_and_name(item: &Item) -> (&[Attribute], Option<&syn::Ident>) {
    match item {
        Item::Const(item) => (&item.attrs, Some(&item.ident)),
        Item::Enum(item) => (&item.attrs, Some(&item.ident)),
        Item::Fn(item) => (&item.attrs, Some(&item.sig.ident)),
        Item::Macro(item) => (&item.attrs, item.ident.as_ref()),
        Item::Static(item) => (&item.attrs, Some(&item.ident)),
        Item::Struct(item) => (&item.attrs, Some(&item.ident)),
        Item::Trait(item) => (&item.attrs, Some(&item.ident)),
        Item::Type(item) => (&item.attrs, Some(&item.ident)),
        Item::Union(item) => (&item.attrs, Some(&item.ident)),
        Item::Impl(item) => (&item.attrs, None),
        Item::Mod(item) => (&item.attrs, None),
        Item::Use(item) => (&item.attrs, None),
        _ => (&[], None),
    }
}

/// Fills in one module. What a function's body defines or imports counts as the module's.
struct Collector<'a> {
    modules: &'a mut Vec<Module>,
    id: ModuleId,
    /// Where the files of the module's children are.
    child_folder: PathBuf,
}

impl Collector<'_> {
    fn module(&mut self) -> &mut Module {
        &mut self.modules[self.id]
    }

    /// The file of a `mod name;`.
    fn file_of(&self, declaration: &ItemMod) -> PathBuf {
        if let Some(path) = path_attribute(&declaration.attrs) {
            return self.modules[self.id].file.with_file_name(path);
        }
        let name = &declaration.ident;
        let flat = self.child_folder.join(format!("{name}.rs"));
        if flat.exists() { flat } else { self.child_folder.join(format!("{name}/mod.rs")) }
    }

    fn add_use(&mut self, tree: &UseTree, mut path: ItemPath, is_re_export: bool) {
        let (last_segment, alias) = match tree {
            UseTree::Name(leaf) => (&leaf.ident, None),
            UseTree::Rename(leaf) => (&leaf.ident, Some(leaf.rename.to_string())),
            UseTree::Glob(_) => return self.module().globs.push(path),
            UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.add_use(&step.tree, path, is_re_export);
            }
            UseTree::Group(group) => {
                for branch in &group.items {
                    self.add_use(branch, path.clone(), is_re_export);
                }
                return;
            }
        };
        if last_segment != "self" {
            path.push(last_segment.to_string());
        }
        if !is_re_export {
            self.module().references.push(path.clone());
        }
        let name = alias.unwrap_or_else(|| path[path.len() - 1].clone());
        self.module().aliases.push((name, path));
    }

    /// A macro's arguments have no fixed grammar, so this takes every `a::b::c` among the tokens for a path.
    fn add_paths_among(&mut self, mut tokens: Cursor) {
        // The punctuation since the last other token.
        let mut punctuation = String::new();
        let mut follows_path = false;
        while let Some((_, rest)) = tokens.token_tree() {
            let token = std::mem::replace(&mut tokens, rest);
            if let Some((mark, _)) = token.punct() {
                punctuation.push(mark.as_char());
                continue;
            }
            if let Some((inside, ..)) = token.any_group() {
                self.add_paths_among(inside);
            }
            let is_field_or_method = punctuation.ends_with('.') && !punctuation.ends_with("..");
            let name = token.ident().filter(|_| !is_field_or_method).map(|(name, _)| name.to_string());
            let references = &mut self.module().references;
            match name.clone() {
                Some(name) if follows_path && punctuation == "::" => references.last_mut().unwrap().push(name),
                Some(name) => references.push(vec![name]),
                None => {}
            }
            follows_path = name.is_some();
            punctuation.clear();
        }
    }
}

impl Visit<'_> for Collector<'_> {
    fn visit_file(&mut self, file: &syn::File) {
        if !is_test_only(&file.attrs) {
            visit::visit_file(self, file);
        }
    }

    fn visit_item(&mut self, item: &Item) {
        let (attributes, name) = attributes_and_name(item);
        if is_test_only(attributes) {
            return;
        }
        if let Some(name) = name {
            self.module().items.push(name.to_string());
        }
        visit::visit_item(self, item);
    }

    fn visit_impl_item(&mut self, item: &ImplItem) {
        if !matches!(item, ImplItem::Fn(method) if is_test_only(&method.attrs)) {
            visit::visit_impl_item(self, item);
        }
    }

    fn visit_item_mod(&mut self, declaration: &ItemMod) {
        let name = declaration.ident.to_string();
        let file = if declaration.content.is_some() { self.module().file.clone() } else { self.file_of(declaration) };
        let id = self.modules.len();
        self.modules.push(Module { file: file.clone(), parent: Some(self.id), ..Module::default() });
        self.module().children.push((name.clone(), id));

        let mut child = Collector { modules: self.modules, id, child_folder: self.child_folder.join(name) };
        if let Some((_, items)) = &declaration.content {
            for item in items {
                child.visit_item(item);
            }
        } else {
            child.visit_file(&parse_file(&file));
        }
    }

    fn visit_item_use(&mut self, declaration: &ItemUse) {
        let is_re_export = !matches!(declaration.vis, Visibility::Inherited);
        self.add_use(&declaration.tree, Vec::new(), is_re_export);
    }

    fn visit_path(&mut self, path: &syn::Path) {
        let segments = path.segments.iter().map(|segment| segment.ident.to_string()).collect();
        self.module().references.push(segments);
        visit::visit_path(self, path);
    }

    fn visit_macro(&mut self, call: &syn::Macro) {
        self.visit_path(&call.path);
        self.add_paths_among(TokenBuffer::new2(call.tokens.clone()).begin());
    }

    /// Names in attributes, such as `#[derive(Debug)]` and `#[test]`, are never the crate's own items.
    fn visit_attribute(&mut self, _: &Attribute) {}
}
