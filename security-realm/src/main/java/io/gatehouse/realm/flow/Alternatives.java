package io.gatehouse.realm.flow;

import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The one dialog for a stage whose steps have all found nothing in the request. */
public final class Alternatives {
    /** Starts the name of a link to a provider. The gateway fills in where it leads. */
    public static final String PROVIDER = "provider-";

    public static final String BEARER = "AuthBearerDialog";
    public static final String PASSKEY = "AuthPasskeyDialog";

    /** The button whose value has the options for the browser's WebAuthn call. */
    public static final String PASSKEY_BUTTON = "passkey";
    /** From a step that cannot be passed by the user in question. */
    public static final Dialog NOT_FOR_THIS_USER = Dialog.of("AuthUnfitDialog", "title.denied")
            .withError("error.unfit")
            .withStatus(403, Map.of());

    private static final String CHOICE = "AuthProviderDialog";
    private static final String CHALLENGE = "WWW-Authenticate";

    /** A step whose button stays on the page when another step of its stage has refused something. */
    public interface Offering extends LoginStep {
        Optional<Dialog> offer(StepContext context);
    }

    /** For a stage that is over if that holds. */
    public static LoginStep passedIf(Predicate<StepContext> test) {
        return context -> test.test(context) ? new Outcome.Passed() : new Outcome.Missing(NOT_FOR_THIS_USER);
    }

    static Dialog withOffers(Dialog asked, Stream<Dialog> offers) {
        return new Dialog(
                asked.name(),
                asked.label(),
                Stream.concat(Stream.of(asked), offers)
                        .flatMap(dialog -> dialog.elements().stream())
                        .toList(),
                asked.status(),
                asked.headers());
    }

    private Alternatives() {}

    public static Dialog linkTo(String provider, String label, String method) {
        return Dialog.of(CHOICE, "title." + method, Dialog.Element.of(Dialog.Kind.LINK, PROVIDER + provider, label));
    }

    /** The provider, if the dialog offers one and nothing else. */
    public static Optional<String> loneProvider(Dialog dialog) {
        return dialog.name().equals(CHOICE) && dialog.elements().size() == 1
                ? Optional.of(dialog.elements().get(0).name().substring(PROVIDER.length()))
                : Optional.empty();
    }

    /** The last step's, with the passkey's button and the links of all providers. People are not shown a challenge that is meant for programs. */
    static Dialog merge(List<Dialog> dialogs) {
        List<Dialog> choices = Stream.of(PASSKEY, CHOICE)
                .flatMap(name -> dialogs.stream().filter(dialog -> dialog.name().equals(name)))
                .toList();
        Optional<Dialog> own = dialogs.stream()
                .filter(dialog ->
                        !choices.contains(dialog) && !dialog.name().equals(BEARER) && !dialog.equals(NOT_FOR_THIS_USER))
                .filter(dialog -> choices.isEmpty() || dialog.status() == 0)
                .reduce((earlier, later) -> later);
        if (!choices.isEmpty()) {
            Dialog base = own.orElse(choices.get(0));
            return new Dialog(
                    base.name(),
                    base.label(),
                    Stream.concat(own.stream(), choices.stream())
                            .flatMap(dialog -> dialog.elements().stream())
                            .sorted(Comparator.comparing(element -> element.kind() != Dialog.Kind.ERROR))
                            .toList(),
                    0,
                    base.headers());
        }
        Optional<Dialog> bearer =
                dialogs.stream().filter(dialog -> dialog.name().equals(BEARER)).findFirst();
        if (own.isPresent() && bearer.isPresent() && own.get().headers().containsKey(CHALLENGE)) {
            return own.get()
                    .withStatus(
                            401,
                            Map.of(
                                    CHALLENGE,
                                    own.get().headers().get(CHALLENGE) + ", "
                                            + bearer.get().headers().get(CHALLENGE)));
        }
        return own.or(() -> bearer).orElse(NOT_FOR_THIS_USER);
    }
}
