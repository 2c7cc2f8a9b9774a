class Job {
  isDone: boolean = false;
  name: string = "job";
  next: Job | null = null;
  finish(): void { this.isDone = true; }
}
function state(job: Job | null): string {
  if (job?.isDone) return job.name + " is done";
  return job?.name == "job" ? "waiting" : job?.next == null ? "nothing" : "other";
}
const job = new Job();
console.log(`${state(null)}, ${state(job)}`);
job.next?.finish();
job.next = job;
job.next?.finish();
console.log(state(job));
