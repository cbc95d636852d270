package io.gatehouse.web.core.exchange;

import io.gatehouse.http.Headers;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

/** The responses that a filter will rewrite, and of which a range is therefore of no use. */
public final class WholeBodies {
    private final List<Predicate<Headers>> wanted = new ArrayList<>(2);

    private WholeBodies() {}

    /** Asks that a response with such headers comes whole. Other responses keep their ranges. */
    public static void demand(Exchange exchange, Predicate<Headers> responses) {
        String range = exchange.headers().joined("Range");
        if (range == null) {
            return;
        }
        // The answer to several ranges hides its type, and only a GET without a body can be asked again.
        if (range.contains(",") || !exchange.isGetOrHead() || !exchange.body().isEmpty()) {
            dropRange(exchange);
            return;
        }
        WholeBodies demands = exchange.get(WholeBodies.class).orElseGet(WholeBodies::new);
        demands.wanted.add(responses);
        exchange.put(WholeBodies.class, demands);
    }

    /** For a filter that answers ranges itself. */
    public static boolean isDemanded(Exchange exchange, Headers response) {
        return exchange.get(WholeBodies.class)
                .filter(demands -> demands.wanted.stream().anyMatch(test -> test.test(response)))
                .isPresent();
    }

    /** Runs the servlet, and once more without the range if its answer is part of such a response. */
    public static void serve(Exchange exchange, Next servlet) throws IOException, ServletException {
        if (exchange.get(WholeBodies.class).isEmpty()) {
            servlet.proceed();
            return;
        }
        Reply reply = exchange.reply();
        Headers before = reply.headers().copy();
        Unwinding again = new Unwinding();
        try {
            reply.around(
                    answer -> {
                        if (answer.status() == 206 && isDemanded(exchange, answer.headers())) {
                            throw again;
                        }
                    },
                    servlet);
        } catch (Unwinding e) {
            if (!e.equals(again)) {
                throw e;
            }
            exchange.response().reset();
            before.forEach(line -> reply.headers().add(line.name(), line.value()));
            dropRange(exchange);
            servlet.proceed();
        }
    }

    private static void dropRange(Exchange exchange) {
        exchange.headers().removeIf(line -> line.is("Range") || line.is("If-Range"));
    }
}
