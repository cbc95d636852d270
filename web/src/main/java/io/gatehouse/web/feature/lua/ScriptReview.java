package io.gatehouse.web.feature.lua;

import io.gatehouse.config.declaration.Parameter;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.web.core.component.Review;
import io.gatehouse.web.core.component.Roles;
import io.gatehouse.web.feature.lua.api.RunContext;
import io.gatehouse.web.feature.lua.api.ScriptApi;
import io.gatehouse.web.feature.lua.engine.Interpreters;
import io.gatehouse.web.feature.lua.engine.Run;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Checks a LuaFilter at load: its variables, that its top level runs, and that its hooks exist. */
final class ScriptReview {
    private ScriptReview() {}

    static void of(Review review) {
        Settings settings = review.settings();
        Map<Hook, String> hooks = LuaParameters.hooks(settings);
        settings.members(LuaParameters.VARIABLES).keySet().forEach(name -> checkVariable(review, name));
        if (!settings.isSet(LuaParameters.PATH)) {
            review.require(LuaParameters.SCRIPT, "unless Script.Path is set");
        }
        if (settings.isSet(LuaParameters.PATH) || settings.isSet(LuaParameters.SCRIPT)) {
            tryOut(review, hooks);
        }
        if (hooks.isEmpty()) {
            review.warning("no parameter names a function of the script, so it is never called.");
        }
        if (!hooks.containsKey(Hook.INPUT)) {
            review.withoutEffect("without " + Hook.INPUT.parameter().name(), LuaParameters.INPUT_SIZE);
        }
        if (!hooks.containsKey(Hook.INPUT_FRAME) && !hooks.containsKey(Hook.OUTPUT_FRAME)) {
            review.withoutEffect("without a function for WebSocket frames", LuaParameters.FRAME_SIZE);
        }
        if (hooks.containsKey(Hook.SESSION_END)
                && review.chains().stream()
                        .filter(chain -> chain.contains(review.component()))
                        .anyMatch(chain -> chain.stream().noneMatch(other -> other.plays(Roles.SESSION_FILTER)))) {
            review.warning(
                    Hook.SESSION_END.parameter(),
                    "some of its paths have no session filter, so it sees no sessions there.");
        }
    }

    private static void checkVariable(Review review, String name) {
        Parameter<String> variable = LuaParameters.VARIABLES.member(name);
        Optional<String> namespace = review.settings().find(LuaParameters.NAMESPACE);
        if (namespace.filter(name::startsWith).isEmpty() || name.startsWith("Script.")) {
            List<String> declared = review.component().declaration().parameters().stream()
                    .filter(parameter -> !parameter.is(Parameter.Trait.FAMILY))
                    .map(Parameter::name)
                    .toList();
            review.error(
                    variable,
                    "there is no parameter '" + name + "', and it does not start with Script.Namespace. "
                            + Suggestions.among(name, declared));
        } else if (!name.matches(LuaParameters.NAME_SYNTAX)) {
            review.error(variable, "'" + name + "' cannot be a Lua variable: use letters, digits and underscores.");
        }
    }

    private static void tryOut(Review review, Map<Hook, String> hooks) {
        RunContext context =
                new RunContext(() -> "Checking '" + review.component().name() + "'", Optional.empty());
        try (Interpreters states = new Interpreters(LuaParameters.script(review.settings()), ScriptApi.API, 1);
                Run run = states.begin(context)) {
            hooks.forEach((hook, function) -> {
                if (!run.defines(function)) {
                    review.error(
                            hook.parameter(),
                            hook.parameter().name() + ": the script defines no global function '" + function + "'.");
                }
            });
        } catch (ScriptError e) {
            boolean inline =
                    e.reason().startsWith("Script:") || !review.settings().isSet(LuaParameters.PATH);
            review.error(inline ? LuaParameters.SCRIPT : LuaParameters.PATH, "the script fails: " + e.reason() + ".");
        }
    }
}
