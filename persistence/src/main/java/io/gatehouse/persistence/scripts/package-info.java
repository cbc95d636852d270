/**
 * The global store of Lua scripts.
 * Start at {@link io.gatehouse.persistence.scripts.ScriptStore}.
 * It may use database, and the keybox module.
 */
package io.gatehouse.persistence.scripts;
