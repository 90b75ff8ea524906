// The bindings for `inspect` and `convert`. A page that only shows the element never loads them.

export { default as initialise, convert, inspect } from "#api";
