package io.gatehouse.web.feature.login;

import io.gatehouse.realm.flow.Alternatives;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.provider.Authorization;
import io.gatehouse.realm.provider.ProviderStep;
import java.util.Optional;

/** Sends the browser from a dialogue to where it can log in: the login host, or a provider. */
record Departures(Dialogue dialogue, LoginContext context, Flow flow, DialogueRequest asked, boolean fresh) {
    /** The login host, if this request's flow belongs there. */
    Optional<LoginHost> loginHost() {
        return LoginHost.of(context.realm(), dialogue.envelopes)
                .filter(host -> !host.is(context.exchange()) && !asked.marker().equals(LoginRequest.CHANGE_PASSWORD));
    }

    /** The step of the provider that the person has chosen, or else of the only one that the dialog offers. */
    Optional<ProviderStep> providerIn(Dialog dialog, int stage) {
        return context.request()
                .inQuery(ReturnAddress.PROVIDER)
                .filter(name -> dialog.elements().stream()
                        .anyMatch(element -> element.name().equals(Alternatives.PROVIDER + name)))
                .or(() -> Alternatives.loneProvider(dialog))
                .flatMap(name -> flow.stepsOf(stage, ProviderStep.class).stream()
                        .filter(step -> step.provider().name().equals(name))
                        .findFirst());
    }

    /** {@code url} is the dialogue's. A redirect takes the address's fragment along. */
    String toLoginHost(LoginHost host, String flowId, String url) {
        Attempt attempt = new Attempt(flowId, 0, url, "", "", context.now());
        // A first login is as strong as the login host's own flow has made it.
        String level = context.login().isPresent() ? flow.level() : "";
        return host.urlToAsk(context.exchange(), keep(attempt), level, fresh ? context.now() : 0);
    }

    String toProvider(ProviderStep step, int stage, String flowId, String url) {
        Authorization authorization = ProviderLogins.begin(context, step.provider(), fresh || step.needsFreshLogin());
        Attempt attempt =
                new Attempt(flowId, stage, url, step.provider().name(), authorization.encode(), context.now());
        return dialogue.providers.loginUrl(context, step, authorization, keep(attempt));
    }

    /** A provider's pages would lose the fragment, and only a script can read it. */
    boolean needsScriptForFragment() {
        return context.exchange().isGetOrHead()
                && context.request().inQuery(ReturnAddress.PROVIDER).isEmpty()
                && "document".equals(context.exchange().headers().first("Sec-Fetch-Dest"));
    }

    private Answers.State keep(Attempt attempt) {
        return Answers.State.of(attempt.keep(context.slot()), attempt.url(), asked.marker(), context.request());
    }
}
