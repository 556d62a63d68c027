import assert from "node:assert/strict";
import { test } from "node:test";
import { InvalidArgument } from "holdgate";
import { parseJson, stringifyJson } from "../dist/json.js";

test("large integers survive, and nothing else changes", () => {
  const text =
    '{"big":[-9007199254740993],"safe":9007199254740991,"text":"9007199254740993","f":0.30000000000000004}';
  const value = { big: [-9007199254740993n], safe: 9007199254740991, text: "9007199254740993", f: 0.1 + 0.2 };
  assert.deepEqual(parseJson(text), value);
  assert.equal(stringifyJson(value), text);
});

test("__proto__ is a key like any other", () => {
  const text = '{"__proto__":{"admin":true},"n":9007199254740993}';
  assert.equal(parseJson(text).admin, undefined);
  assert.equal(stringifyJson(parseJson(text)), text);
});

test("what JSON would silently lose is refused", () => {
  const cycle = {};
  cycle.self = cycle;
  for (const value of [NaN, -Infinity, new Map([[1, 2]]), new Set([1]), Promise.resolve(), cycle]) {
    assert.throws(() => stringifyJson({ value }), InvalidArgument);
  }
});
