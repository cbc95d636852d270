package io.gatehouse.web.feature.login;

import static java.util.Objects.requireNonNullElse;

import io.gatehouse.config.declaration.Settings;
import io.gatehouse.http.RequestTarget;
import io.gatehouse.realm.flow.Evidence;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.Progress;
import io.gatehouse.realm.steps.Verdicts;
import io.gatehouse.web.core.component.Registry;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.exchange.HostContexts;
import io.gatehouse.web.core.exchange.RequestLog;
import io.gatehouse.web.feature.login.Dialogue.Ending;
import io.gatehouse.web.feature.login.DialogueParameters.Interception;
import io.gatehouse.web.feature.login.DialogueRequest.Purpose;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** What follows when a flow is over: the login is stored and the user sent on, or they are told that it has failed. */
final class FlowEnd {
    private static final Logger LOG = Logger.getLogger(FlowEnd.class.getName());

    private final Dialogue dialogue;
    private final LoginContext context;
    private final Flow flow;
    private final FlowHandler.Hooks hooks;
    private final Exchange exchange;
    private final LoginRequest request;
    private final DialogueRequest asked;
    private final DialoguePages pages;

    FlowEnd(DialoguePages pages, FlowHandler.Hooks hooks) {
        this.dialogue = pages.dialogue();
        this.context = pages.context();
        this.flow = pages.flow();
        this.hooks = hooks;
        this.exchange = context.exchange();
        this.request = context.request();
        this.asked = pages.request();
        this.pages = pages;
    }

    Ending deny(String message, String detail, Progress progress) throws IOException, ServletException {
        logFailure(nameIn(progress).orElse(""), detail.isEmpty() ? Verdicts.inWords(message) : detail);
        SavedProgress.clear(context.slot());
        hooks.denied();
        return pages.denied(message, detail);
    }

    /** Whoever knew the old password may hold a session, so all of the user's end. */
    Ending passwordChanged() throws IOException, ServletException {
        context.session()
                .endAllOf(context.realm().owner(context.login().orElseThrow().principal()));
        return pages.passwordChanged();
    }

    Ending pass(Progress progress, long generation, Evidence evidence) throws IOException, ServletException {
        Optional<Login> issued = dialogue.completer.issue(
                context, flow, progress, generation, dialogue.evidence.requestValues(evidence, request));
        return issued.isEmpty() ? deny("error.noUser", "", progress) : finish(issued.get(), progress.outputs());
    }

    Ending finish(Login login, Map<String, String> outputs) throws IOException, ServletException {
        Optional<String> storedId = request.inQuery(ReturnAddress.STORED);
        Optional<StoredRequest> stored = dialogue.storedRequests.takeOnly(
                storedId, context.slot(), StoredRequest.address(exchange, asked.wanted()));
        boolean saved = dialogue.completer.store(context, flow, login);
        if (!saved && (!asked.is(Purpose.APPLICATION) || context.login().isPresent())) {
            return pages.leave();
        }
        hooks.passed(login);
        Optional<String> destination = hooks.destination(login);
        if (destination.isPresent()) {
            return pages.redirect(destination.get());
        }
        Authentication authentication = new Authentication(
                context.issuer(), context.slot(), login, new Authentication.Terms(false, false, name -> true, true));
        if (dialogue.redirects.transfer(
                exchange, flow.method(), outputs, name -> authentication.fact(name, exchange))) {
            return new Ending.Answered();
        }
        return asked.is(Purpose.APPLICATION) ? new Ending.Admitted(login) : goOn(login, storedId, stored);
    }

    /** After the last form: to the application, with the submission that waited, or to where the operator says. */
    private Ending goOn(Login login, Optional<String> storedId, Optional<StoredRequest> stored)
            throws IOException, ServletException {
        Settings settings = dialogue.settings;
        boolean fixedEntry = stored.isEmpty()
                && context.login().isEmpty()
                && Stream.of(LoginHost.REQUEST, AccountChange.FIELD)
                        .noneMatch(name ->
                                requireNonNullElse(asked.wanted().query(), "").startsWith(name + "="))
                && !(settings.isSet(StoredRequests.ENABLED) && settings.get(StoredRequests.ENABLED));
        Optional<String> detour = settings.find(StoredRequests.FALLBACK)
                .filter(any -> storedId.isPresent() && stored.isEmpty())
                .or(() -> settings.find(DialogueParameters.INITIAL_URI).filter(any -> fixedEntry));
        if (detour.isEmpty()
                && stored.isEmpty()
                && storedId.filter(id -> !id.equals(StoredRequests.LOST)).isPresent()) {
            return pages.leave();
        }
        Optional<RequestTarget> direct = detour.isEmpty()
                ? Optional.of(asked.wanted())
                        .filter(wanted ->
                                wanted.rawPath().equals(exchange.target().rawPath()))
                : detour.filter(any -> storedId.isEmpty()).flatMap(this::inThisContext);
        if (direct.isPresent()
                && settings.get(DialogueParameters.INTERCEPTION).value(exchange) == Interception.NEVER
                // An answer from elsewhere must leave the address.
                && request.inQuery(ReturnAddress.ANSWER).isEmpty()) {
            exchange.put(FlowHandler.FormTaken.class, new FlowHandler.FormTaken());
            exchange.setTarget(direct.get());
            stored.orElse(new StoredRequest("GET", "", List.of(), "", 0)).replayIn(exchange);
            return new Ending.Admitted(login);
        }
        stored.ifPresent(waiting -> dialogue.storedRequests.prepareReplay(waiting, context.slot()));
        return pages.redirect(detour.orElse(asked.wanted().raw()));
    }
    /** The filters of that path still run, because the chain is chosen anew. */
    private Optional<RequestTarget> inThisContext(String uri) {
        String[] parts = uri.split("#")[0].split("\\?", 2);
        return Optional.of(parts[0])
                .filter(path -> path.startsWith("/") && !path.startsWith(Registry.RESERVED_PATH))
                .map(path -> RequestTarget.parse(path, parts.length == 2 ? parts[1] : null))
                .filter(target -> exchange.get(HostContexts.class)
                        .flatMap(host -> host.contextAt(target.path()))
                        .filter(found ->
                                found.path().equals(exchange.placement().contextPath()))
                        .isPresent());
    }

    /** People type passwords into the name field, so only the audit log gets the name, and keeps it only if it is a user's. */
    void logFailure(String name, String why) {
        RequestLog.note(exchange, new RequestLog.Attempt(false, name, flow.realm(), flow.method(), why));
        LOG.info(() -> "Request " + exchange.id() + ": " + flow.method() + " failed in the realm " + flow.realm()
                + " from " + exchange.origin().clientAddress() + ".");
    }

    static Optional<String> nameIn(Progress progress) {
        return progress.user()
                .map(user -> OutsideIdentity.isId(user)
                        ? progress.notes().getOrDefault(OutsideIdentity.NAME_NOTE, "")
                        : user);
    }
}
