package io.gatehouse.web.feature.lua.api;

import io.gatehouse.config.diagnostic.Suggestions;
import io.gatehouse.web.core.exchange.SideCall;
import io.gatehouse.web.feature.lua.engine.Arguments;
import java.util.Map;

/** The servlets of a script's web.xml, by name. */
public record Servlets(Map<String, SideCall.Target> targets) {
    Dispatcher dispatcher(RequestObject request, Arguments arguments) {
        String name = arguments.text(1);
        SideCall.Target target = targets.get(name);
        if (target == null) {
            throw arguments.bad(1, "there is no servlet '" + name + "'. " + Suggestions.among(name, targets.keySet()));
        }
        return new Dispatcher(request, target);
    }
}
