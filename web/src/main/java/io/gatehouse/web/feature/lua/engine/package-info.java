/**
 * Runs Lua in a sandbox, within budgets of time and memory. Start at {@code Run}. Knows nothing of HTTP.
 */
package io.gatehouse.web.feature.lua.engine;
