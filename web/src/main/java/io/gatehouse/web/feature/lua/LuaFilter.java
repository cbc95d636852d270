package io.gatehouse.web.feature.lua;

import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.ComponentType;
import io.gatehouse.web.core.component.GatewayFilter;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Next;
import io.gatehouse.web.core.page.LogText;
import io.gatehouse.web.core.session.Session;
import io.gatehouse.web.feature.lua.api.GlobalStore;
import io.gatehouse.web.feature.lua.api.RunContext;
import io.gatehouse.web.feature.lua.api.ScriptApi;
import io.gatehouse.web.feature.lua.api.Servlets;
import io.gatehouse.web.feature.lua.api.SessionObject;
import io.gatehouse.web.feature.lua.engine.Interpreters;
import io.gatehouse.web.feature.lua.engine.Run;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.logging.Logger;
import java.util.stream.Collectors;

/** Calls a script's functions for requests, WebSocket frames, ended sessions and expired entries. */
final class LuaFilter implements GatewayFilter {
    private static final Logger LOG = Logger.getLogger(LuaFilter.class.getName());
    private static final Set<Hook> WITHOUT_REQUEST = Set.of(Hook.SESSION_END, Hook.STORE_TIMEOUT);

    static final ComponentType TYPE = ComponentType.filter(
                    "LuaFilter",
                    "Runs a Lua 5.4 script on headers, bodies and WebSocket frames.",
                    LuaParameters.all(),
                    LuaFilter::new)
            .reviewedBy(ScriptReview::of);

    private final String name;
    private final Interpreters states;
    private final GlobalStore store;
    private final ScriptedExchange.Terms terms;
    private final Optional<String> sessionMark;
    private final boolean seesRequests;

    private LuaFilter(Setup setup) {
        Map<Hook, String> hooks = LuaParameters.hooks(setup.settings());
        name = setup.name();
        states = setup.closedWithConfiguration(new Interpreters(
                LuaParameters.script(setup.settings()), ScriptApi.API, setup.get(LuaParameters.STATES)));
        store = GlobalStore.of(setup);
        terms = new ScriptedExchange.Terms(
                hooks,
                new Servlets(setup.context().webApp().servlets().keySet().stream()
                        .collect(Collectors.toMap(servlet -> servlet, setup::callable))),
                setup.get(LuaParameters.INPUT_SIZE),
                setup.get(LuaParameters.FRAME_SIZE));
        seesRequests = !WITHOUT_REQUEST.containsAll(hooks.keySet());
        sessionMark = Optional.ofNullable(hooks.get(Hook.SESSION_END)).map(function -> {
            String mark = "@lua/" + setup.key();
            setup.registry().onSessionEnd(mark, ended -> tell("Session end", function, new SessionObject.Ended(ended)));
            return mark;
        });
        Optional.ofNullable(hooks.get(Hook.STORE_TIMEOUT))
                .ifPresent(function -> store.listen(
                        setup, (attribute, value, from) -> tell("Store timeout", function, attribute, value, from)));
    }

    @Override
    public void filter(Exchange exchange, Next next) throws IOException, ServletException {
        sessionMark.ifPresent(mark -> {
            // Now, in case this very request ends the session; and again for a session that it makes.
            mark(exchange, mark);
            exchange.reply().always(reply -> mark(exchange, mark));
        });
        if (!seesRequests) {
            next.proceed();
            return;
        }
        String id = exchange.id();
        RunContext context = new RunContext(() -> "Request " + id + ", '" + name + "'", Optional.of(store));
        new ScriptedExchange(terms, exchange, context, () -> begin(context)).serve(next);
    }

    private Run begin(RunContext context) {
        Run run = states.begin(context);
        context.started();
        return run;
    }

    private static void mark(Exchange exchange, String mark) {
        Session.of(exchange)
                .filter(session -> session.get(mark) == null && session.willExist())
                .ifPresent(session -> {
                    session.force(mark, "1");
                    session.save();
                });
    }

    private void tell(String event, String function, Object... arguments) {
        String label = event + ", '" + name + "'";
        try (Run run = begin(new RunContext(() -> label, Optional.of(store)))) {
            run.call(function, arguments);
        } catch (ScriptError | Refusal e) {
            LOG.severe(LogText.of(label + ": " + e.getMessage()));
        }
    }
}
