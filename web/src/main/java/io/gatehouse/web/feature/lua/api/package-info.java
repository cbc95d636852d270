/**
 * The objects that scripts see. Start at {@code ScriptApi}. Uses {@code core} and {@code lua.engine}.
 */
package io.gatehouse.web.feature.lua.api;
