package io.gatehouse.web.gateway;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.MethodSet;
import io.gatehouse.config.model.WebApp;
import io.gatehouse.ejb.running.Forecast;
import io.gatehouse.ejb.running.Forecast.Outcome;
import io.gatehouse.ejb.running.Forecast.Step;
import io.gatehouse.web.http.Refusal;
import io.gatehouse.web.login.AccessForecast;
import io.gatehouse.web.routing.Explanation;
import io.gatehouse.web.routing.Router;
import io.gatehouse.web.routing.TypedRequest;
import io.gatehouse.web.routing.Verdict;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Says how a snapshot would treat one user's request, without running a filter. */
final class Forecaster {
    private static final String ROUTING = "Routing";

    private final Snapshot snapshot;
    private final String user;
    private final List<Step> steps = new ArrayList<>();
    private List<String> details = List.of();

    Forecaster(Snapshot snapshot, String user) {
        this.snapshot = snapshot;
        this.user = user;
    }

    Forecast of(TypedRequest request, int httpsPort) {
        try {
            Verdict.Question question = request.toQuestion(snapshot.config(), httpsPort);
            details = Explanation.of(snapshot.config(), question);
            route(question);
        } catch (Refusal refusal) {
            steps.add(new Step(ROUTING, "", Outcome.STOPS, refusal.status() + ": " + refusal.reason()));
        }
        Optional<Step> decisive = first(Outcome.STOPS).or(() -> first(Outcome.ASKS));
        return new Forecast(
                List.copyOf(steps),
                decisive.map(Step::outcome).orElse(Outcome.PASSES),
                decisive.map(step -> step.name() + ": " + step.why())
                        .orElse("The request reaches "
                                + steps.get(steps.size() - 1).name() + "."),
                details);
    }

    private void route(Verdict.Question question) {
        Router.Host host = snapshot.router().host(question.origin().host());
        String where = "Host " + host.name();
        if (question.target().path().startsWith(Verdict.RESERVED_PATH)) {
            steps.add(new Step("the gateway itself", where, Outcome.PASSES, Verdict.RESERVED_PATH + " is reserved."));
            return;
        }
        Verdict verdict = Verdict.on(question, host);
        if (verdict instanceof Verdict.Refuse refuse) {
            throw refuse.refusal();
        } else if (verdict instanceof Verdict.Redirect redirect) {
            steps.add(new Step(
                    ROUTING,
                    where,
                    Outcome.ASKS,
                    "Redirects to " + redirect.location() + ", because " + redirect.why() + "."));
        } else if (verdict instanceof Verdict.Serve serve) {
            steps.add(new Step(
                    ROUTING,
                    where,
                    Outcome.PASSES,
                    question.method() + " " + question.target().path() + " is allowed here."));
            follow(serve, question);
        }
    }

    private void follow(Verdict.Serve serve, Verdict.Question question) {
        WebApp webApp = serve.router().context().webApp();
        AccessForecast access =
                new AccessForecast(user, question.origin().secure(), snapshot.application(serve.router())::realm);
        for (Mapping mapping : serve.route().filters()) {
            ComponentConfig filter = requireNonNull(webApp.filters().get(mapping.component()));
            add(access, filter, () -> access.at(filter).orElseGet(() -> step(filter, Outcome.RUNS, summary(filter))));
        }
        serve.route()
                .servlet()
                .map(mapping -> webApp.servlets().get(mapping.component()))
                .ifPresentOrElse(
                        servlet -> add(access, servlet, () -> atServlet(servlet, question.method())),
                        () -> steps.add(new Step(
                                "a static file",
                                "",
                                isReached(access) ? Outcome.PASSES : Outcome.NOT_REACHED,
                                "No servlet is mapped here.")));
    }

    private void add(AccessForecast access, ComponentConfig component, Supplier<Step> ifReached) {
        steps.add(isReached(access) ? ifReached.get() : step(component, Outcome.NOT_REACHED, "Not reached."));
    }

    private boolean isReached(AccessForecast access) {
        return first(Outcome.STOPS).isEmpty() && !access.endsAtLoginPage();
    }

    private static Step atServlet(ComponentConfig servlet, String method) {
        if (servlet.text("AllowedMethods")
                .filter(allowed -> !MethodSet.parse(allowed).allows(method))
                .isPresent()) {
            return step(servlet, Outcome.STOPS, "405: " + method + " is not among its AllowedMethods.");
        }
        return step(
                servlet,
                Outcome.PASSES,
                servlet.text("InetAddress")
                        .map(servers -> "Passes the request to " + servers + ".")
                        .orElse(summary(servlet)));
    }

    private static String summary(ComponentConfig component) {
        return component instanceof ComponentConfig.Declared declared
                ? declared.declaration().summary()
                : "A class of your own.";
    }

    private static Step step(ComponentConfig component, Outcome outcome, String why) {
        return new Step(component.name(), component.className(), outcome, why);
    }

    private Optional<Step> first(Outcome outcome) {
        return steps.stream().filter(step -> step.outcome() == outcome).findFirst();
    }
}
