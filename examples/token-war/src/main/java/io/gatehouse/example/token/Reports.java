package io.gatehouse.example.token;

import jakarta.annotation.security.RolesAllowed;
import jakarta.ejb.Stateless;

/** A bean that only administrators may call. */
@Stateless
public class Reports {

    @RolesAllowed("admin")
    public String confidential() {
        return "granted";
    }
}
