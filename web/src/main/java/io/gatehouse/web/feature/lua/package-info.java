/**
 * Calls an operator's Lua script for requests, frames and events. Start at {@code LuaFilter}. Uses {@code core}, and
 * its own {@code api} and {@code engine}.
 */
package io.gatehouse.web.feature.lua;
