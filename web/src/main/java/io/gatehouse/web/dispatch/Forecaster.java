package io.gatehouse.web.dispatch;

import static java.util.Objects.requireNonNull;

import io.gatehouse.config.model.ComponentConfig;
import io.gatehouse.config.model.Mapping;
import io.gatehouse.config.model.MethodSet;
import io.gatehouse.config.model.WebApp;
import io.gatehouse.ejb.running.Forecast;
import io.gatehouse.ejb.running.Forecast.Outcome;
import io.gatehouse.ejb.running.Forecast.Step;
import io.gatehouse.http.Refusal;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.console.Logins;
import io.gatehouse.web.core.console.RequestCheck;
import io.gatehouse.web.dispatch.routing.Explanation;
import io.gatehouse.web.dispatch.routing.Router;
import io.gatehouse.web.dispatch.routing.RoutingDecision;
import io.gatehouse.web.dispatch.routing.TypedRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;

/** Says how a snapshot would treat one user's request, without running a filter. */
final class Forecaster {
    private static final String ROUTING = "Routing";

    private final Snapshot snapshot;
    private final Logins logins;
    private final String user;
    private final List<Step> steps = new ArrayList<>();
    private List<String> details = List.of();

    Forecaster(Snapshot snapshot, Logins logins, String user) {
        this.logins = logins;
        this.snapshot = snapshot;
        this.user = user;
    }

    Forecast of(TypedRequest request, int httpsPort) {
        try {
            RoutingDecision.Question question = request.toQuestion(snapshot.config(), httpsPort);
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

    private void route(RoutingDecision.Question question) {
        Router.Host host = snapshot.router().host(question.origin().host());
        String where = "Host " + host.name();
        if (question.target().path().startsWith(Registry.RESERVED_PATH)) {
            steps.add(new Step("the gateway itself", where, Outcome.PASSES, Registry.RESERVED_PATH + " is reserved."));
            return;
        }
        RoutingDecision decision = RoutingDecision.on(question, host);
        if (decision instanceof RoutingDecision.Refuse refuse) {
            throw refuse.refusal();
        } else if (decision instanceof RoutingDecision.Redirect redirect) {
            steps.add(new Step(
                    ROUTING,
                    where,
                    Outcome.ASKS,
                    "Redirects to " + redirect.location() + ", because " + redirect.why() + "."));
        } else if (decision instanceof RoutingDecision.Serve serve) {
            steps.add(new Step(
                    ROUTING,
                    where,
                    Outcome.PASSES,
                    question.method() + " " + question.target().path() + " is allowed here."));
            follow(serve, question);
        }
    }

    private void follow(RoutingDecision.Serve serve, RoutingDecision.Question question) {
        WebApp webApp = serve.router().context().webApp();
        Logins.AccessCheck access = logins.accessCheck(
                user,
                question.origin().secure(),
                snapshot.application(serve.router()).servletObjects());
        for (Mapping mapping : serve.route().filters()) {
            ComponentConfig filter = requireNonNull(webApp.filters().get(mapping.component()));
            add(
                    access,
                    filter,
                    () -> access.at(filter)
                            .or(() -> checked(filter, serve, question))
                            .orElseGet(() -> step(filter, Outcome.RUNS, summary(filter))));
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

    private Optional<Step> checked(
            ComponentConfig filter, RoutingDecision.Serve serve, RoutingDecision.Question question) {
        return requireNonNull(snapshot.application(serve.router()).filters().get(filter.name()))
                                .component()
                        instanceof RequestCheck check
                ? check.refusalOf(question.origin(), question.method(), question.target())
                        .map(why -> step(filter, Outcome.STOPS, why))
                : Optional.empty();
    }

    private void add(Logins.AccessCheck access, ComponentConfig component, Supplier<Step> ifReached) {
        steps.add(isReached(access) ? ifReached.get() : step(component, Outcome.NOT_REACHED, "Not reached."));
    }

    private boolean isReached(Logins.AccessCheck access) {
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
