package io.gatehouse.realm.provider;

import io.gatehouse.realm.flow.Alternatives;
import io.gatehouse.realm.flow.Dialog;
import io.gatehouse.realm.flow.Outcome;
import io.gatehouse.realm.flow.OutsideIdentity;
import io.gatehouse.realm.flow.StepContext;
import java.util.List;
import java.util.Optional;

/**
 * A login at a provider. The gateway leads the browser there and back, and then offers the identity to this step.
 *
 * @param sufficient the provider's levels of which the login must reach one; empty for any login
 */
public record ProviderStep(Provider provider, List<ClaimMapping.Level> sufficient) implements Alternatives.Offering {
    @Override
    public Outcome run(StepContext context) {
        Optional<Outcome> taken = OutsideIdentity.takeOffer(context, provider.name(), this);
        if (taken.isPresent()) {
            String reached = context.notes().get(OutsideIdentity.LEVEL_NOTE);
            return sufficient.isEmpty()
                            || sufficient.stream()
                                    .anyMatch(level -> level.name().equals(reached))
                    ? taken.get()
                    : new Outcome.Denied("error.weakLogin");
        }
        return new Outcome.Missing(offer(context).orElse(Alternatives.NOT_FOR_THIS_USER));
    }

    @Override
    public Optional<Dialog> offer(StepContext context) {
        return Optional.of(Alternatives.linkTo(provider.name(), provider.label(), context.method()))
                .filter(any -> context.user().isEmpty()
                        || provider.name().equals(context.notes().get(OutsideIdentity.PROVIDER_NOTE)));
    }

    /** What to ask the provider for. */
    public List<String> acr() {
        return sufficient.stream().flatMap(level -> level.acr().stream()).toList();
    }

    /** A method cannot be asked for, but a new login gives the chance to use it. */
    public boolean needsFreshLogin() {
        return !sufficient.isEmpty() && acr().isEmpty();
    }
}
