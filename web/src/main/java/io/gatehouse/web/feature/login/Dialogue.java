package io.gatehouse.web.feature.login;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.http.PercentCoding;
import io.gatehouse.http.Refusal;
import io.gatehouse.http.parameters.RequestParameters;
import io.gatehouse.http.parameters.UrlEncoded;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.web.core.component.Setup;
import io.gatehouse.web.core.exchange.Exchange;
import io.gatehouse.web.core.session.Reauthentication;
import io.gatehouse.web.feature.login.render.LoginPage;
import io.gatehouse.web.feature.login.render.LoginRendererServlet;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** What a filter needs to hold login dialogues. Each request gets a {@link FlowHandler} of its own. */
final class Dialogue {
    private static final int LOCK_SECONDS = 15;

    /** What has become of a request of the dialogue. */
    sealed interface Ending {
        /** The response has been made.  */
        record Answered() implements Ending {}

        /** The request goes on to the application, with this login. */
        record Admitted(Login login) implements Ending {}
    }

    final Settings settings;
    final ReturnAddress returns;
    final StoredRequests storedRequests;
    final Redirects redirects;
    final EvidenceReader evidence;
    final ClientCertificates certificates;
    final LoginCompleter completer;
    final Envelopes envelopes;
    final LinkedSessions linked;
    final ProviderLogins providers;
    final LoginRendererServlet renderer;
    private final Cache<String, Lock> locks =
            Caffeine.newBuilder().executor(Runnable::run).weakValues().build();

    Dialogue(Setup setup, ClientCertificates certificates, LoginCompleter.Policy policy) {
        this.settings = setup.settings();
        this.returns = new ReturnAddress(setup);
        this.storedRequests = new StoredRequests(setup);
        this.redirects = new Redirects(setup);
        this.evidence = new EvidenceReader(settings);
        this.certificates = certificates;
        this.envelopes = new Envelopes(setup);
        this.linked = new LinkedSessions(setup.registry(), setup.services().clock());
        this.providers = new ProviderLogins(setup.services());
        this.completer = new LoginCompleter(settings, certificates, policy);
        this.renderer = LoginRendererServlet.named(setup, setup.get(DialogueParameters.RENDERER));
    }

    /** {@code hooks} are told just before the response is made, while they can still add to it. */
    Ending hold(LoginContext context, Flow flow, FlowHandler.Hooks hooks) throws IOException, ServletException {
        Optional<String> id = Optional.ofNullable(context.exchange().value(Source.SESSION, "@id"))
                .filter(any -> settings.get(DialogueParameters.SYNCHRONIZE));
        if (id.isEmpty()) {
            return FlowHandler.handle(this, context, flow, hooks);
        }
        Lock lock = requireNonNull(locks.get(id.get(), any -> new ReentrantLock()));
        try {
            if (!lock.tryLock(LOCK_SECONDS, TimeUnit.SECONDS)) {
                throw new Refusal(503, "Another login of this session is under way.");
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            throw new Refusal(503, "The gateway is stopping.", e);
        }
        try {
            Optional<Login> before = context.slot().load();
            context.session().refresh();
            Optional<Login> now = context.slot().load();
            if (now.equals(before)) {
                return FlowHandler.handle(this, context, flow, hooks);
            }
        } finally {
            lock.unlock();
        }
        return afterParallelLogin(context, flow);
    }

    /** Another request of the session has been through a flow meanwhile, so this one is judged again. */
    private Ending afterParallelLogin(LoginContext context, Flow flow) throws IOException {
        Optional<Login> login = context.slot()
                .load()
                .filter(now -> context.realm().roles().reaches(now.level(), flow.level())
                        && now.text(Login.REALM).equals(flow.realm()));
        // A changed login does not show that it was unlocked, so only a first login is taken over.
        if (login.isPresent()
                && context.login().isEmpty()
                && context.exchange().get(Reauthentication.class).isEmpty()
                && !context.request().hasMarker()
                && !context.request().hasCredentials()) {
            return new Ending.Admitted(login.get());
        }
        redirects.send(
                context.exchange(),
                flow.method(),
                returns.wanted(context.exchange(), context.request()).raw());
        return new Ending.Answered();
    }

    /** For a page or form of a dialogue that is over: nothing of it may reach the application. */
    void leave(LoginContext context) throws IOException, ServletException {
        String wanted = returns.wanted(context.exchange(), context.request()).raw();
        if (context.request().inQuery(ReturnAddress.ANSWER).isPresent()) {
            Answers.redirectWithout(context.exchange());
        } else if (context.request().inQuery(ReturnAddress.STORED).isPresent()) {
            show(
                    context,
                    "authenticate",
                    notice("title.notSent", Dialog.Kind.ERROR, "error.notSent", "button.continue", wanted),
                    wanted);
        } else {
            redirects.send(context.exchange(), "", wanted);
        }
    }

    /** Whether the request brings an answer for which this session has no attempt. */
    boolean hasStrayAnswer(LoginContext context) {
        return context.request()
                .inQuery(ReturnAddress.ANSWER)
                .filter(text -> attemptFor(text, context).isEmpty())
                .isPresent();
    }

    private Optional<Attempt> attemptFor(String answer, LoginContext context) {
        return Attempt.waitingIn(
                context.session(),
                Answers.State.in(new Answers(envelopes).open(answer, context.exchange()))
                        .attempt());
    }

    /** An answer may have come by a shortened address. Its attempt knows the whole one. */
    LoginContext withWholeAddress(LoginContext context) {
        Exchange exchange = context.exchange();
        return context.request()
                .inQuery(ReturnAddress.ANSWER)
                .flatMap(text -> attemptFor(text, context).map(attempt -> {
                    exchange.setTarget(exchange.target()
                            .withQuery(UrlEncoded.with(
                                    attempt.url().split("\\?", 2)[1], UrlEncoded.pair(ReturnAddress.ANSWER, text))));
                    return context.forNewTarget();
                }))
                .orElse(context);
    }

    static Dialog notice(String title, Dialog.Kind kind, String message, String linkLabel, String link) {
        return Dialog.of(
                "NoticeDialog",
                title,
                Dialog.Element.of(kind, "notice", message),
                new Dialog.Element(Dialog.Kind.LINK, "next", linkLabel, PercentCoding.printable(link)));
    }

    void show(LoginContext context, String method, Dialog dialog, String action) throws IOException, ServletException {
        Optional<String> language = RequestParameters.valueIn(context.request().form(), "language")
                .or(() -> context.request().inQuery("language"));
        renderer.render(
                context.exchange(),
                new LoginPage(context.realm().name(), method, dialog, PercentCoding.printable(action), language));
    }

    void announceState(Exchange exchange, String state) {
        if (settings.get(DialogueParameters.PROPAGATE_STATE)) {
            exchange.reply().always(reply -> {
                // The innermost filter runs first here, and knows best.
                if (!reply.headers().has("isiwebauthstate")) {
                    reply.headers().add("isiwebauthstate", state);
                }
            });
        }
    }
}
