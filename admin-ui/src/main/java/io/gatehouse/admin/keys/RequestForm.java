package io.gatehouse.admin.keys;

import io.gatehouse.config.declaration.ValueTypes;
import io.gatehouse.config.diagnostic.InvalidValueException;
import io.gatehouse.ejb.admin.KeyboxAdmin;
import io.gatehouse.keybox.pki.KeyType;
import io.gatehouse.keybox.store.NewKeyOptions;
import io.gatehouse.keybox.store.SlotLabel;
import java.util.Optional;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The form for a key and its certificate request. */
public final class RequestForm {
    private String slot = "";
    private String label = "";
    private String name = "";
    private String otherNames = "";
    private String passphrase = "";
    private @Nullable KeyType keyType;
    private NewKeyOptions.@Nullable Flag succession;
    private boolean replace;

    void sendTo(KeyboxAdmin admin, String instance) {
        if (name.isBlank() && succession == null) {
            throw new InvalidValueException("Give the name that the certificate is for.");
        }
        admin.request(
                instance,
                new SlotLabel(slot.strip(), label.strip()),
                name.isBlank() || name.contains("=") ? name.strip() : "CN=" + name.strip(),
                ValueTypes.TEXT.list("[\\s,]+").parse(otherNames),
                Optional.ofNullable(keyType),
                Stream.concat(
                                Stream.ofNullable(succession),
                                Stream.of(NewKeyOptions.Flag.REPLACE).filter(any -> replace))
                        .collect(Collectors.toSet()),
                Optional.of(passphrase).filter(typed -> !typed.isEmpty()));
    }

    public String getSlot() {
        return slot;
    }

    public void setSlot(String slot) {
        this.slot = slot;
    }

    public String getLabel() {
        return label;
    }

    public void setLabel(String label) {
        this.label = label;
    }

    public String getName() {
        return name;
    }

    public void setName(String name) {
        this.name = name;
    }

    public String getOtherNames() {
        return otherNames;
    }

    public void setOtherNames(String otherNames) {
        this.otherNames = otherNames;
    }

    public String getPassphrase() {
        return passphrase;
    }

    public void setPassphrase(String passphrase) {
        this.passphrase = passphrase;
    }

    public @Nullable KeyType getKeyType() {
        return keyType;
    }

    public void setKeyType(@Nullable KeyType keyType) {
        this.keyType = keyType;
    }

    public NewKeyOptions.@Nullable Flag getSuccession() {
        return succession;
    }

    public void setSuccession(NewKeyOptions.@Nullable Flag succession) {
        this.succession = succession;
    }

    public boolean isReplace() {
        return replace;
    }

    public void setReplace(boolean replace) {
        this.replace = replace;
    }
}
