package io.gatehouse.web.login;

import static java.util.Objects.requireNonNull;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.gatehouse.config.condition.Source;
import io.gatehouse.config.declaration.Settings;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Flow;
import io.gatehouse.web.component.Setup;
import io.gatehouse.web.http.Exchange;
import io.gatehouse.web.http.PercentCoding;
import io.gatehouse.web.http.Refusal;
import io.gatehouse.web.http.parameters.RequestParameters;
import io.gatehouse.web.render.LoginPage;
import io.gatehouse.web.render.LoginRendererServlet;
import io.gatehouse.web.session.SessionBinding;
import jakarta.servlet.ServletException;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReentrantLock;

/** What a filter needs to hold login dialogues. Each request gets a {@link Round} of its own. */
final class Dialogue {
    private static final int LOCK_SECONDS = 15;

    /** How a round has ended. */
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
    final Establisher establisher;
    private final LoginRendererServlet renderer;
    private final Cache<String, Lock> locks =
            Caffeine.newBuilder().executor(Runnable::run).weakValues().build();

    Dialogue(Setup setup, ClientCertificates certificates, Establisher.Policy policy) {
        this.settings = setup.settings();
        this.returns = new ReturnAddress(setup);
        this.storedRequests = new StoredRequests(setup);
        this.redirects = new Redirects(setup);
        this.evidence = new EvidenceReader(settings);
        this.certificates = certificates;
        this.establisher = new Establisher(settings, certificates, policy);
        this.renderer = setup.servlet(setup.get(DialogueParameters.RENDERER), LoginRendererServlet.class);
    }

    /** {@code hooks} are told just before the response is made, while they can still add to it. */
    Ending hold(Visit visit, Flow flow, Round.Hooks hooks) throws IOException, ServletException {
        Optional<String> id = Optional.ofNullable(visit.exchange().value(Source.SESSION, "@id"))
                .filter(any -> settings.get(DialogueParameters.SYNCHRONIZE));
        if (id.isEmpty()) {
            return new Round(this, visit, flow, hooks).play();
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
            Optional<Login> before = visit.slot().load();
            visit.session().refresh();
            Optional<Login> now = visit.slot().load();
            if (now.equals(before)) {
                return new Round(this, visit, flow, hooks).play();
            }
        } finally {
            lock.unlock();
        }
        return afterParallelLogin(visit, flow);
    }

    /** Another request of the session has been through a flow meanwhile, so this one is judged again. */
    private Ending afterParallelLogin(Visit visit, Flow flow) throws IOException {
        Optional<Login> login = visit.slot()
                .load()
                .filter(now -> visit.realm().roles().reaches(now.level(), flow.level())
                        && now.text(Login.REALM).equals(flow.realm()));
        // A changed login does not show that it was unlocked, so only a first login is taken over.
        if (login.isPresent()
                && visit.login().isEmpty()
                && visit.exchange().get(SessionBinding.Reauthentication.class).isEmpty()
                && !visit.request().hasMarker()
                && !visit.request().hasCredentials()) {
            return new Ending.Admitted(login.get());
        }
        redirects.send(
                visit.exchange(),
                flow.method(),
                returns.wanted(visit.exchange(), visit.request()).raw());
        return new Ending.Answered();
    }

    /** For a page or form of a dialogue that is over: nothing of it may reach the application. */
    void leave(Visit visit) throws IOException, ServletException {
        String wanted = returns.wanted(visit.exchange(), visit.request()).raw();
        if (visit.request().inQuery(ReturnAddress.STORED).isPresent()) {
            show(
                    visit,
                    "authenticate",
                    notice("title.notSent", Dialog.Kind.ERROR, "error.notSent", "button.continue", wanted),
                    wanted);
        } else {
            redirects.send(visit.exchange(), "", wanted);
        }
    }

    static Dialog notice(String title, Dialog.Kind kind, String message, String linkLabel, String link) {
        return Dialog.of(
                "NoticeDialog",
                title,
                Dialog.Element.of(kind, "notice", message),
                new Dialog.Element(Dialog.Kind.LINK, "next", linkLabel, PercentCoding.printable(link)));
    }

    void show(Visit visit, String method, Dialog dialog, String action) throws IOException, ServletException {
        Optional<String> language = RequestParameters.valueIn(visit.request().form(), "language")
                .or(() -> visit.request().inQuery("language"));
        renderer.render(
                visit.exchange(),
                new LoginPage(visit.realm().name(), method, dialog, PercentCoding.printable(action), language));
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
