/**
 * Forms that are made from the declarations of parameters.
 * Start at {@link io.gatehouse.admin.form.ParameterForm}.
 * It may use mapping, draft and frame.
 */
package io.gatehouse.admin.form;
