package io.gatehouse.web.feature.lua.api;

import io.gatehouse.http.Headers;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.Failures;
import io.gatehouse.web.core.exchange.SideCall;
import io.gatehouse.web.core.page.ErrorPages;
import io.gatehouse.web.feature.lua.engine.Arguments;
import io.gatehouse.web.feature.lua.engine.Functions;
import io.gatehouse.web.feature.lua.engine.ScriptError;
import io.gatehouse.web.feature.lua.engine.ScriptObject;
import jakarta.servlet.ServletException;
import java.io.IOException;

/** Makes side calls to one servlet, through the filters that are mapped to its name. */
record Dispatcher(RequestObject origin, SideCall.Target target) implements ScriptObject {
    static final Functions<Dispatcher> METHODS =
            Functions.ofKind("dispatcher", Dispatcher.class).action("forward", Dispatcher::forward);

    private static final int MAX_CALLS = 16;
    private static final int MAX_DEPTH = 3;

    /** One for the client's request, which its side calls inherit. */
    private static final class Tally {
        int calls;
        int depth;
    }

    private void forward(Arguments arguments) {
        SideCall call = arguments.object(1, Outgoing.class, "request").toSideCall();
        ResponseObject response = arguments.object(2, ResponseObject.class, "response");
        Exchange exchange = origin.exchange();
        Tally tally = exchange.get(Tally.class).orElseGet(Tally::new);
        exchange.put(Tally.class, tally);
        if (++tally.calls > MAX_CALLS || tally.depth == MAX_DEPTH) {
            throw new ScriptError("a request may cause " + MAX_CALLS + " side calls, nested " + MAX_DEPTH + " deep");
        }
        tally.depth++;
        try {
            SideCall.Answer answer = answerTo(call, exchange);
            arguments.budget().hold(answer.body().length);
            response.receive(answer);
        } finally {
            tally.depth--;
        }
    }

    /** A refusal, such as for a back end that is down, is an answer with that status and no body. */
    private SideCall.Answer answerTo(SideCall call, Exchange exchange) {
        try {
            return call.run(exchange, target);
        } catch (IOException | ServletException | Refusal e) {
            Refusal refusal = Failures.toRefusal(e);
            ErrorPages.log(exchange.id(), exchange.target().path(), refusal);
            return new SideCall.Answer(refusal.status(), new Headers(), new byte[0]);
        }
    }

    @Override
    public String kind() {
        return METHODS.name();
    }
}
